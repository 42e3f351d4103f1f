#pragma once

#include <cmath>
#include <compare>
#include <limits>

namespace railward {

/// A physical quantity in SI units. The exponents of length and time make a wrong formula fail to compile.
template <int Length, int Time>
class Quantity {
public:
    constexpr Quantity() = default;
    constexpr explicit Quantity(double si) : si_(si) {}

    static constexpr Quantity infinite() { return Quantity{std::numeric_limits<double>::infinity()}; }

    constexpr double si() const { return si_; }

    constexpr auto operator<=>(const Quantity&) const = default;
    constexpr Quantity operator-() const { return Quantity{-si_}; }
    constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
    constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }

    // Spelled out because GCC makes slow code of comparisons that go through <=>.
    friend constexpr bool operator<(Quantity a, Quantity b) { return a.si_ < b.si_; }
    friend constexpr bool operator>(Quantity a, Quantity b) { return a.si_ > b.si_; }
    friend constexpr bool operator<=(Quantity a, Quantity b) { return a.si_ <= b.si_; }
    friend constexpr bool operator>=(Quantity a, Quantity b) { return a.si_ >= b.si_; }

    friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity{a.si_ + b.si_}; }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity{a.si_ - b.si_}; }
    friend constexpr Quantity operator*(Quantity a, double factor) { return Quantity{a.si_ * factor}; }
    friend constexpr Quantity operator*(double factor, Quantity a) { return a * factor; }
    friend constexpr Quantity operator/(Quantity a, double divisor) { return Quantity{a.si_ / divisor}; }
    friend constexpr double operator/(Quantity a, Quantity b) { return a.si_ / b.si_; }

private:
    double si_ = 0;
};

template <int L1, int T1, int L2, int T2>
constexpr Quantity<L1 + L2, T1 + T2> operator*(Quantity<L1, T1> a, Quantity<L2, T2> b) {
    return Quantity<L1 + L2, T1 + T2>{a.si() * b.si()};
}

template <int L1, int T1, int L2, int T2>
    requires(L1 != L2 || T1 != T2)
constexpr Quantity<L1 - L2, T1 - T2> operator/(Quantity<L1, T1> a, Quantity<L2, T2> b) {
    return Quantity<L1 - L2, T1 - T2>{a.si() / b.si()};
}

template <int L, int T>
constexpr Quantity<L, T> magnitude(Quantity<L, T> q) {
    return q.si() < 0 ? -q : q;
}

template <int L, int T>
bool is_finite(Quantity<L, T> q) {
    return std::isfinite(q.si());
}

template <int L, int T>
    requires(L % 2 == 0 && T % 2 == 0)
Quantity<L / 2, T / 2> square_root(Quantity<L, T> q) {
    return Quantity<L / 2, T / 2>{std::sqrt(q.si())};
}

using Metres = Quantity<1, 0>;
using Seconds = Quantity<0, 1>;
using Speed = Quantity<1, -1>;
using Acceleration = Quantity<1, -2>;
using SpeedSquared = Quantity<2, -2>;

constexpr Speed from_kmh(double kmh) {
    return Speed{kmh / 3.6};
}
constexpr double to_kmh(Speed speed) {
    return speed.si() * 3.6;
}

/// A gradient in metres per kilometre, uphill positive.
struct Permil {
    double value = 0;

    constexpr auto operator<=>(const Permil&) const = default;
    constexpr Permil operator-() const { return {-value}; }
};

// clang-format off
constexpr Metres operator""_m(long double v) { return Metres{static_cast<double>(v)}; }
constexpr Metres operator""_m(unsigned long long v) { return Metres{static_cast<double>(v)}; }
constexpr Seconds operator""_s(long double v) { return Seconds{static_cast<double>(v)}; }
constexpr Seconds operator""_s(unsigned long long v) { return Seconds{static_cast<double>(v)}; }
constexpr Speed operator""_mps(long double v) { return Speed{static_cast<double>(v)}; }
constexpr Speed operator""_mps(unsigned long long v) { return Speed{static_cast<double>(v)}; }
constexpr Speed operator""_kmh(long double v) { return from_kmh(static_cast<double>(v)); }
constexpr Speed operator""_kmh(unsigned long long v) { return from_kmh(static_cast<double>(v)); }
constexpr Acceleration operator""_mps2(long double v) { return Acceleration{static_cast<double>(v)}; }
constexpr Acceleration operator""_mps2(unsigned long long v) { return Acceleration{static_cast<double>(v)}; }
constexpr Permil operator""_permil(long double v) { return {static_cast<double>(v)}; }
constexpr Permil operator""_permil(unsigned long long v) { return {static_cast<double>(v)}; }
// clang-format on

inline constexpr Acceleration gravity = 9.81_mps2;

}  // namespace railward
