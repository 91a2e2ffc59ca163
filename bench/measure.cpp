#include "measure.hpp"

#include <malloc.h>

#include <cmath>
#include <fstream>
#include <stdexcept>

void require(bool holds, const std::string &claim) {
    if (!holds) throw std::runtime_error("it is not true that " + claim);
}

double geometric_mean(const std::vector<double> &values) {
    double logs = 0;
    for (double value : values) logs += std::log(value);
    return std::exp(logs / values.size());
}

size_t heap_bytes() {
    auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static double status_bytes(const std::string &field) {
    std::ifstream status("/proc/self/status");
    std::string word;
    double kib = 0;
    while (status >> word && word != field) {}
    require(bool(status >> kib), "/proc/self/status has " + field);
    return kib * 1024;
}

double peak_bytes(const std::function<void()> &work) {
    // Memory that malloc kept from earlier work would be reused unseen.
    malloc_trim(0);
    require(bool(std::ofstream("/proc/self/clear_refs") << "5" << std::flush), "the peak-memory mark can be reset");
    double before = status_bytes("VmRSS:");
    work();
    return std::max(status_bytes("VmHWM:") - before, 1.0);
}
