package linop

import (
	"os"
	"syscall"
	"unsafe"
)

// askForHugePages spares the products with a large, still untouched array most of their TLB misses.
func askForHugePages(s []float64) {
	const worthwhile = 4 << 20
	if size := 8 * len(s); size >= worthwhile {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size)
		skip := -uintptr(unsafe.Pointer(&s[0])) % uintptr(os.Getpagesize())
		_ = syscall.Madvise(bytes[skip:], syscall.MADV_HUGEPAGE) // only a hint
	}
}
