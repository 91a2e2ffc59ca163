# Builds the driver and the probe into OUT, against the library in LIBRARY. bench/run calls this.

# The peers are compiled into the driver, and get every instruction of this processor. The library does not.
# sdsl keeps private the search that finds a level ancestor, hence -fno-access-control.
CXXFLAGS := -std=c++17 -O3 -march=native -DNDEBUG -fno-access-control -Wall -Wextra -Wpedantic -Wshadow -Werror
OBJECTS := $(patsubst %.cpp,$(OUT)/%.o,$(wildcard *.cpp sections/*.cpp))
PROBE := $(OUT)/packed/probe.o

.PHONY: all objects
all: $(OUT)/driver $(OUT)/probe
objects: $(OBJECTS) $(PROBE)

$(OUT)/driver: $(OBJECTS)
$(OUT)/probe: $(PROBE) $(OUT)/measure.o
$(OUT)/driver $(OUT)/probe:
	$(CXX) $^ -o $@ -L$(LIBRARY) -Wl,-rpath,$(LIBRARY) -ltdag -lsdsl -lpugixml -lmarisa

$(OUT)/%.o: %.cpp Makefile
	mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) -I. -I../include -MMD -MP -c $< -o $@

-include $(OBJECTS:.o=.d) $(PROBE:.o=.d)
