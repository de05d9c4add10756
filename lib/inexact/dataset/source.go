package dataset

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
)

// A source is content that can be streamed more than once. Readers measure
// in one pass and fill in the next, so they allocate exactly what they keep.
type source struct {
	open   func() (io.Reader, error)
	at     io.ReaderAt // nil if the content is compressed
	size   int64
	census *census // nil until taken

	// progress is the share of an archive that the latest stream has unpacked.
	// It is nil where the unpacked size is known beforehand.
	progress func() float64
}

// A census counts the bytes that bound the size of a sparse matrix.
type census struct{ colons, lines int }

func plainSource(at io.ReaderAt, size int64) *source {
	open := func() (io.Reader, error) { return io.NewSectionReader(at, 0, size), nil }
	return &source{open: open, at: at, size: size}
}

// head returns up to n bytes from the start.
func (s *source) head(n int64) ([]byte, error) {
	r, err := s.open()
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, n))
}

// measure streams s once to learn its size and census. That also verifies
// the checksum of an archive before anything is made of its content.
func (j *job) measure(s *source) error {
	if s.census != nil {
		return nil
	}
	r, err := s.open()
	if err != nil {
		return damaged(err)
	}
	var colons, feeds, returns int
	buf := make([]byte, 32<<10)
	for s.size = 0; err == nil; {
		var n int
		n, err = r.Read(buf)
		s.size += int64(n)
		colons += bytes.Count(buf[:n], []byte{':'})
		feeds += bytes.Count(buf[:n], []byte{'\n'})
		returns += bytes.Count(buf[:n], []byte{'\r'})
		if err := j.allowUnpacked(s); err != nil {
			return err
		}
	}
	if !errors.Is(err, io.EOF) {
		return damaged(err)
	}
	s.census = &census{colons: colons, lines: max(feeds, returns) + 1}
	return nil
}

// allowUnpacked checks an archive while it is measured. To reach the limit
// takes many seconds, so one whose pace leads well beyond it is refused early.
func (j *job) allowUnpacked(s *source) error {
	const trial, margin = 32 << 20, 1.25
	switch size := float64(s.size); {
	case s.progress == nil:
	case s.size > j.limit():
		return fmt.Errorf("the archive unpacks beyond the limit of %s: if that is right, raise Options.MaxBytes",
			byteCount(float64(j.limit())))
	case size >= trial && size/s.progress() > margin*float64(j.limit()):
		return j.allow("at the rate of its first "+byteCount(size)+", unpacking the archive", size/s.progress())
	}
	return nil
}

// A countingReader counts the bytes that pass through it.
type countingReader struct {
	io.Reader
	n int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}

func damaged(err error) error {
	return fmt.Errorf("the file is damaged or cut short: %w", err)
}

var bzip2Magic = regexp.MustCompile(`^BZh[1-9]1AY&SY`)

// unpack removes layers of compression from s and returns it with its first
// bytes. A zip archive of NumPy arrays is returned as an archive.
func (j *job) unpack(s *source) (*source, []byte, *zip.Reader, error) {
	const mostLayers = 3
	for range mostLayers + 1 {
		head, err := s.head(512)
		if err != nil {
			return nil, nil, nil, damaged(err)
		}
		switch {
		case bytes.HasPrefix(head, []byte("\x1f\x8b")):
			s, err = j.gunzip(s)
		case bzip2Magic.Match(head):
			s, err = j.layer(s, func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil })
		case bytes.HasPrefix(head, []byte("PK\x03\x04")):
			var archive *zip.Reader
			if archive, err = j.openZip(s); err != nil || isNPZ(archive) {
				return nil, nil, archive, err
			}
			s, err = j.onlyMember(archive)
		default:
			return s, head, nil, nil
		}
		if err != nil {
			return nil, nil, nil, err
		}
	}
	return nil, nil, nil, fmt.Errorf("archives are nested beyond the limit of %d", mostLayers)
}

// layer returns the measured content of s seen through a decompressor.
func (j *job) layer(s *source, decompress func(io.Reader) (io.Reader, error)) (*source, error) {
	inner := &source{}
	inner.open = func() (io.Reader, error) {
		r, err := s.open()
		if err != nil {
			return nil, err
		}
		counted := &countingReader{Reader: r}
		packed := bufio.NewReader(counted) // which a decompressor reads no further than it needs
		inner.progress = func() float64 { return float64(counted.n-int64(packed.Buffered())) / float64(s.size) }
		return decompress(packed)
	}
	return inner, j.measure(inner)
}

// bestDeflate is the most that deflate can shrink its input.
const bestDeflate = 1032

func (j *job) gunzip(s *source) (*source, error) {
	// The last four bytes give the unpacked size. In a truncated file they
	// are noise, which mostly claims more than deflate can achieve.
	var tail [4]byte
	if s.at != nil && s.size > int64(len(tail)) {
		if _, err := s.at.ReadAt(tail[:], s.size-int64(len(tail))); err != nil {
			return nil, damaged(err)
		}
	}
	if claim := int64(binary.LittleEndian.Uint32(tail[:])); claim <= bestDeflate*s.size {
		if err := j.allow("unless it is cut short, unpacking the archive", float64(claim)); err != nil {
			return nil, err
		}
	}
	return j.layer(s, func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) })
}

// openZip opens an archive, less the folders and hidden files that desktops add.
func (j *job) openZip(s *source) (*zip.Reader, error) {
	if s.at == nil {
		data, err := s.head(s.size)
		if err != nil {
			return nil, damaged(err)
		}
		s = plainSource(bytes.NewReader(data), s.size)
	}
	archive, err := zip.NewReader(s.at, s.size)
	if err != nil {
		return nil, damaged(err)
	}
	archive.File = slices.DeleteFunc(archive.File, func(f *zip.File) bool {
		return strings.HasSuffix(f.Name, "/") || strings.HasPrefix(path.Base(f.Name), ".")
	})
	total := 0.0
	for _, f := range archive.File {
		if f.Name == "[Content_Types].xml" || f.Name == "content.xml" {
			return nil, errors.New("this is a workbook: save the sheet as CSV")
		}
		total += float64(f.UncompressedSize64)
	}
	return archive, j.allow("unpacking the archive", total)
}

// onlyMember returns the one file of an archive, or the one named by Array.
func (j *job) onlyMember(archive *zip.Reader) (*source, error) {
	var names []string
	for _, f := range archive.File {
		if f.Name == j.Array || j.Array == "" && len(archive.File) == 1 {
			j.note("read %s from the zip archive", quote(f.Name))
			j.Array = ""
			return j.member(f)
		}
		names = append(names, f.Name)
	}
	return nil, fmt.Errorf("the zip archive holds %s: choose among %s with Options.Array", count(len(names), "file"), quoteAll(names))
}

func (j *job) member(f *zip.File) (*source, error) {
	s := &source{open: func() (io.Reader, error) { return f.Open() }}
	return s, j.measure(s)
}

// foreign lists formats that are recognised only to say what to do instead.
var foreign = []struct {
	offset        int
	magic, advice string
}{
	{0, "\xfd7zXZ\x00", "an xz archive: unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "a Zstandard archive: unpack it first"},
	{0, "7z\xbc\xaf", "a 7z archive: unpack it first"},
	{0, "Rar!\x1a", "a RAR archive: unpack it first"},
	{257, "ustar\x00", "a tar archive: unpack it first"},
	{257, "ustar  \x00", "a tar archive: unpack it first"},
	{0, "\xd0\xcf\x11\xe0", "a workbook: save the sheet as CSV"},
	{0, "PAR1\x15", "a Parquet file: save it as CSV"},
	{0, "\x89HDF", "an HDF5 file: save the array as .npy"},
	{0, "MATLAB 5.0 MAT", "a MATLAB file: save the matrix as CSV or Matrix Market"},
	{0, "MATLAB 7.3 MAT", "a MATLAB file: save the matrix as CSV or Matrix Market"},
	{0, "\x80\x04\x95", "a Python pickle: save the array with numpy.save"},
	{0, "\x80\x05\x95", "a Python pickle: save the array with numpy.save"},
	{0, "RDX3\n", "an R workspace: save the table with write.csv"},
	{0, "X\n\x00\x00\x00", "an R object: save the table with write.csv"},
	{8, "WEBPVP8", "a WebP image: save it as PNG"},
	{0, "%PDF-", "a PDF document: save the table as CSV"},
	{0, "{\\rtf", "rich text: save it as plain text"},
	{0, "version https://git-lfs", "a Git LFS pointer, not the data: run git lfs pull"},
}

func refuseForeign(head []byte) error {
	for _, f := range foreign {
		if len(head) > f.offset && bytes.HasPrefix(head[f.offset:], []byte(f.magic)) {
			return errors.New("this is " + f.advice)
		}
	}
	return nil
}
