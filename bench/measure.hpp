// Clocks and memory gauges.
#pragma once
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

// How often each side runs. Its best time counts.
constexpr int PASSES = 3;

// Ends the run unless the claim holds.
void require(bool holds, const std::string &claim);

double geometric_mean(const std::vector<double> &values);

// The bytes that malloc has handed out.
size_t heap_bytes();

// How far `work` raises the resident memory of the process at its peak, in bytes.
double peak_bytes(const std::function<void()> &work);

template <class Work> double nanoseconds(Work work) {
    auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

// The best time of each side, in nanoseconds a step. The sides take turns, so that a noisy moment hits all alike.
// Each returns a checksum of its answers, and these must agree.
template <class... Sides> auto race(const std::string &name, size_t steps, Sides... sides) {
    std::array<double, sizeof...(Sides)> best;
    best.fill(1e300);
    for (int pass = 0; pass < PASSES; pass++) {
        std::array<uint64_t, sizeof...(Sides)> sums{};
        size_t i = 0;
        ((best[i] = std::min(best[i], nanoseconds([&] { sums[i] = sides(); }) / steps), i++), ...);
        for (uint64_t sum : sums) require(sum == sums[0], "all sides agree on " + name);
    }
    return best;
}
