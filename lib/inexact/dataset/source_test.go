package dataset_test

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"hash/crc32"
	"io/fs"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
)

// Every text format reads the same under every encoding, line end and archive.
func TestWrappings(t *testing.T) {
	texts := []string{
		"a,b\n1,2\n3,4.5\n",
		"1 1:1 2:2\n-1 2:4.5\n",
		"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n2 2 4.5\n",
	}
	for name, wrap := range map[string]func(string) string{
		"mark":             func(s string) string { return "\ufeff" + s },
		"UTF-16":           func(s string) string { return encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), s) },
		"UTF-16 BE":        func(s string) string { return encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), s) },
		"UTF-16, no mark":  func(s string) string { return encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), s) },
		"UTF-16 BE, bare":  func(s string) string { return encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), s) },
		"UTF-32":           func(s string) string { return encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), s) },
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"CR":               strings.NewReplacer("\n", "\r").Replace,
		"CR CRLF":          strings.NewReplacer("\n", "\r\r\n").Replace,
		"trailing spaces":  strings.NewReplacer("\n", "  \n").Replace,
		"trailing tab":     strings.NewReplacer("\n", "\t\n").Replace,
		"no last line end": strings.TrimSpace,
		"gzip":             func(s string) string { return gzipped(t, s) },
		"gzip twice":       func(s string) string { return gzipped(t, gzipped(t, s)) },
		"gzip in parts":    func(s string) string { return gzipped(t, s[:5]) + gzipped(t, s[5:]) },
		"zip from a Mac":   func(s string) string { return zipped(t, map[string]string{"d/x": s, "__MACOSX/d/._x": "junk"}) },
	} {
		for _, text := range texts {
			checkAccepted(t, []accepted{{name, wrap(text), options{}, numbersOf(parse(t, text, options{})), ""}})
		}
	}
}

func TestArchives(t *testing.T) {
	bzipped, err := hex.DecodeString("425a6839314159265359563a7d1b0000015800001040003010200030cd00c340531c5dc914e1424158e9f46c")
	check(t, err)
	two := zipped(t, map[string]string{"test.csv": "1.5,2\n", "train.csv": "3.5,4\n"})
	packed := gzipped(t, strings.Repeat("1,2,3\n", 100))
	checkAccepted(t, []accepted{
		{"bzip2", string(bzipped), options{}, "[2] | [1]", ""},
		{"chosen file", two, options{Array: "train.csv"}, "[3.5 4]", `read "train.csv"`},
	})
	checkRefused(t, []refused{
		{"which file", two, options{}, `"test.csv", "train.csv" … Options.Array`},
		{"cut short", packed[:len(packed)-9], options{}, "cut short"},
		{"wrong checksum", packed[:len(packed)-8] + "oops" + packed[len(packed)-4:], options{}, "damaged"},
		{"nested", gzipped(t, gzipped(t, gzipped(t, packed))), options{}, "nested"},
	})
}

func TestOtherFiles(t *testing.T) {
	checkRefused(t, []refused{
		{"empty", "", options{}, "empty"},
		{"workbook", zipped(t, map[string]string{"[Content_Types].xml": ""}), options{}, "save the sheet as CSV"},
		{"web page", "<!DOCTYPE html>\n<p>404</p>\n", options{}, "web page"},
		{"JSON", `[{"a": 1, "b": 2}]`, options{}, "JSON"},
		{"xz", "\xfd7zXZ\x00\x00", options{}, "xz"},
		{"binary", "\x00\x01\x02\x03\x04\x05\x06\x07", options{}, "not text"},
		{"unknown encoding", "1,2", options{Encoding: "klingon"}, "Options.Encoding"},
		{"bad decimal mark", "1,2", options{Decimal: ';'}, "Options.Decimal"},
		{"bad separator", "1,2", options{Separator: '"'}, "Options.Separator"},
		{"wrong format", "1,2", options{Format: dataset.NPY}, "Options.Format"},
	})
	if _, err := dataset.Read(filepath.Join(t.TempDir(), "absent"), options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a file that is absent gave %v", err)
	}
	_, err := dataset.Read(t.TempDir(), options{})
	checkError(t, err, "folder")
}

// allocated returns the bytes that f allocates, freed or not.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestClaimsAreRefusedBeforeAllocation(t *testing.T) {
	const banner, limit = "%%MatrixMarket matrix ", "limit … Options.MaxBytes"
	small := options{MaxBytes: 1 << 20}
	zeros := strings.Repeat("0\n", 4<<20)
	pngHeader := "IHDR\x00\x01\x00\x00\x00\x01\x00\x00\x08\x00\x00\x00\x00"
	pngHeader += string(binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE([]byte(pngHeader))))
	for _, c := range []refused{
		{"index", "1 1:1\n1 2000000000:1\n", options{}, "line 2 … " + limit},
		{"index beyond 64 bits", "1 99999999999999999999999:1\n", options{}, "line 1 … " + limit},
		{"index beyond 32 bits", "1 4294967297:1\n", options{MaxBytes: 1 << 50}, "line 1 … limit"},
		{"features", "1 1:1\n", options{Features: 1 << 30}, limit},
		{"array", banner + "array real general\n100000 100000\n", options{}, "line 2 … " + limit},
		{"array that overflows", banner + "array real general\n4294967296 4294967296\n", options{}, limit},
		{"rows", banner + "coordinate real general\n2000000000 1 1\n1 1 1\n", options{}, limit},
		{"entries", banner + "coordinate real general\n9 9 9000000000\n", options{}, limit},
		{"entries that are not there", banner + "coordinate real general\n9 9 90000000\n", options{}, "cannot fit"},
		{"shape", npy("<f8", "100000, 100000", ""), options{}, limit},
		{"shape that is not there", npy("<f8", "10000, 10000", ""), options{}, "cut short"},
		{"header", "\x93NUMPY\x02\x00\xff\xff\xff\xff", options{}, "limit"},
		{"PNG", "\x89PNG\r\n\x1a\n\x00\x00\x00\x0d" + pngHeader, options{}, limit},
		{"PGM", "P5\n100000 100000\n255\n", options{}, limit},
		{"gzip", gzipped(t, zeros), small, limit},
		{"gzip that hides its size", gzipped(t, zeros) + gzipped(t, "0\n"), small, limit},
		{"zip", zipped(t, map[string]string{"a.npy": zeros}), small, limit},
	} {
		if n := allocated(func() { checkRefused(t, []refused{c}) }); n > 1<<20 {
			t.Errorf("%s: %d bytes were allocated", c.name, n)
		}
	}
}

func TestReadingAllocatesLittleMoreThanTheMatrix(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector, which runs the short tests, changes what is allocated")
	}
	const rows = 20_000
	for _, c := range []struct {
		line      string
		rowBytes  uint64
		allowance float64
	}{
		{"1 1:0.5 3:1.25 7:1e-3 9:2 15:0.12345678901234567 20:1 21:1 22:1\n", 8*12 + 16, 1.5},
		{"0.5,1.25,1e-3,2,0.12345678901234567,1.234,1,1,7,8\n", 10 * 8, 2},
	} {
		content := []byte(strings.Repeat(c.line, rows))
		n := allocated(func() {
			_, err := dataset.Parse(content, options{})
			check(t, err)
		})
		if ratio := float64(n) / float64(rows*c.rowBytes); ratio > c.allowance {
			t.Errorf("%q: %.2f times the matrix was allocated", c.line, ratio)
		}
	}
}
