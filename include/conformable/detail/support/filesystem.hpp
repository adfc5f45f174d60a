// The standard headers for files. Those of libstdc++ do not survive macros named min and max.
#ifndef CONFORMABLE_DETAIL_SUPPORT_FILESYSTEM_HPP
#define CONFORMABLE_DETAIL_SUPPORT_FILESYSTEM_HPP

#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max
#include <filesystem>
#include <fstream>
#pragma pop_macro("max")
#pragma pop_macro("min")

#endif
