package child

import (
	"os"

	"golang.org/x/sys/unix"
)

// A standardStream is os.Stdout or os.Stderr, which a pasted program may close on its way out.
type standardStream struct {
	file  *os.File
	fd    int
	spare int // a copy of the descriptor
}

func keepStream(file *os.File, fd int) *standardStream {
	return &standardStream{file, fd, duplicate(fd, 3)}
}

// duplicate copies fd to the first free descriptor from lowest on.
func duplicate(fd, lowest int) int {
	copied, _ := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, lowest)
	return copied
}

// reopen undoes a close, under the old number unless another file has taken that.
func (s *standardStream) reopen() {
	if _, err := s.file.Stat(); err != nil {
		*s.file = *os.NewFile(uintptr(duplicate(s.spare, s.fd)), s.file.Name())
	}
}
