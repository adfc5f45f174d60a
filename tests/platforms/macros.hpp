// The macros of <windows.h> and of Qt that take ordinary words.
#ifndef CONFORMABLE_TESTS_PLATFORMS_MACROS_HPP
#define CONFORMABLE_TESTS_PLATFORMS_MACROS_HPP

#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define small char
#define hyper long long
#define interface struct
#define near
#define far
#define pascal
#define IN
#define OUT
#define ERROR 0

#define slots
#define signals public
#define emit
#define foreach(variable, container)                                                               \
    for (variable : container) // NOLINT(bugprone-macro-parentheses)
#define forever for (;;)

#endif
