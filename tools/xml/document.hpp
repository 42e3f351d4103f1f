#pragma once

// For programs that know the reader by this path.
#include "common/xml/document.hpp"
