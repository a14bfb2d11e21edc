# Bit scans, which C spells differently for each compiler. The word must not be zero.

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static int lowest_bit(unsigned __int64 w) { unsigned long k; _BitScanForward64(&k, w); return k; }
    static int highest_bit(unsigned __int64 w) { unsigned long k; _BitScanReverse64(&k, w); return k; }
    #else
    #define lowest_bit(w) __builtin_ctzll(w)
    #define highest_bit(w) (63 - __builtin_clzll(w))
    #endif
    #define single_bit(k) (1ULL << ((k) & 63))
    """
    int lowest_bit(unsigned long long word) noexcept nogil
    int highest_bit(unsigned long long word) noexcept nogil
    unsigned long long single_bit(int k) noexcept nogil
