#pragma once

#include <boost/container/static_vector.hpp>
#include <cstddef>

namespace railward {

/// A vector that never allocates. Growing it past `Capacity` throws, so check `full` where input decides.
template <class T, std::size_t Capacity>
using Bounded = boost::container::static_vector<T, Capacity>;

template <class T, std::size_t Capacity>
bool full(const Bounded<T, Capacity>& items) {
    return items.size() == Capacity;
}

}  // namespace railward
