package dataset

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// DefaultMaxBytes is the limit that applies when [Options.MaxBytes] is zero.
const DefaultMaxBytes = 2 << 30

// Options says what to make of a file. The zero value reads everything and
// changes no feature.
//
// A column is given by its name or by its number in the file, counted from 1;
// "-1" is the last. Names match whatever their case, spaces and underscores.
type Options struct {
	// Target is the column, or the array of an .npz file, that becomes Y.
	// LIBSVM files carry their own.
	Target string
	// Positive is the label that becomes +1; every other becomes -1.
	Positive string
	// KeepLabels leaves a target of 0/1 or 1/2 as it is, for regression.
	KeepLabels bool
	// Drop lists columns to leave out. Their content is not examined.
	Drop []string
	// OneHot lists columns to replace by one 0/1 column for each value.
	// Columns of a few repeated words are encoded without being listed.
	OneHot []string
	// Standardize gives each numeric feature mean 0 and variance 1. Sparse
	// data is scaled but not centred, so that it stays sparse.
	Standardize bool
	// Intercept appends a column of ones.
	Intercept bool
	// Missing says what to do with missing values.
	Missing Missing

	// The remaining fields settle what the content leaves open. An error
	// names the one that is needed.

	// Format overrides the choice between CSV and LIBSVM.
	Format Format
	// Encoding names the encoding of a text without a byte-order mark, such
	// as "windows-1251", "shift_jis" or "gbk".
	Encoding string
	// FirstLine and LastLine bound the lines of a text that are read,
	// counted from 1. Zero leaves that end open.
	FirstLine, LastLine int
	// Header says whether a table begins with column names.
	Header Header
	// Separator divides the fields of a table; ' ' is any run of blanks.
	Separator rune
	// Decimal is the decimal mark, '.' or ','.
	Decimal rune
	// Comment begins the lines of a table that are skipped, in place of
	// "#", "%" and "//". The value "none" allows no comments.
	Comment string
	// Replace maps the whole text of a table's cell to the text to read in
	// its place. A cell replaced by "" is missing.
	Replace map[string]string
	// ZeroBased says that indices count from 0, although no index is 0.
	ZeroBased bool
	// Features is the number of columns of a LIBSVM file, which may exceed
	// its largest index.
	Features int
	// Array names the array of an .npz file that becomes X, or the file to
	// read from a zip archive.
	Array string
	// MaxBytes limits the unpacked size of an archive and the memory of the
	// matrix, or of a vector as long as one of its sides. Zero means
	// DefaultMaxBytes.
	MaxBytes int64
}

// Missing is a way to deal with missing values. No way invents a target: a
// row without one is dropped.
type Missing int

// The ways to deal with missing values. Those that fill give a one-hot
// encoded column one more category, "(missing)".
const (
	Refuse     Missing = iota // fail, and count them
	DropRows                  // leave out every row that has one
	FillMean                  // use the mean of the column
	FillMedian                // use the median of the column
	FillZero                  // use 0
)

// Header says whether a table begins with column names.
type Header int

// The values of [Options.Header].
const (
	DetectHeader Header = iota // tell from the content
	HasHeader                  // the first row holds names
	NoHeader                   // the first row holds data
)

// Format is a kind of file.
type Format string

// The formats that [Read] knows.
const (
	CSV          Format = "CSV" // any delimited table, TSV included
	LIBSVM       Format = "LIBSVM"
	MatrixMarket Format = "Matrix Market"
	NPY          Format = "NumPy .npy"
	NPZ          Format = "NumPy .npz"
	Image        Format = "image"
)

// check rejects options that are wrong for any file.
func (o *Options) check() error {
	switch {
	case o.Missing < Refuse || o.Missing > FillZero:
		return fmt.Errorf("the value %d of Options.Missing is not Refuse, DropRows, FillMean, FillMedian or FillZero", o.Missing)
	case o.Header < DetectHeader || o.Header > NoHeader:
		return fmt.Errorf("the value %d of Options.Header is not DetectHeader, HasHeader or NoHeader", o.Header)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("the value %q of Options.Decimal is not '.' or ','", o.Decimal)
	case o.Separator < 0 || o.Separator > unicode.MaxASCII || strings.ContainsRune("\"\r\n", o.Separator):
		return fmt.Errorf("the value %q of Options.Separator cannot divide fields: use an ASCII character such as ';'", o.Separator)
	case o.FirstLine < 0 || o.LastLine < 0 || o.Features < 0 || o.MaxBytes < 0:
		return errors.New("none of Options.FirstLine, LastLine, Features and MaxBytes may be negative")
	case o.LastLine > 0 && o.LastLine < o.FirstLine:
		return fmt.Errorf("the value %d of Options.LastLine is below FirstLine, %d", o.LastLine, o.FirstLine)
	case o.Positive != "" && o.KeepLabels:
		return errors.New("set Options.Positive or Options.KeepLabels, not both")
	}
	return nil
}

// checkFormat rejects options that would have no effect on a file of format f.
func (o *Options) checkFormat(f Format) error {
	text := f == CSV || f == LIBSVM || f == MatrixMarket
	for _, field := range []struct {
		name         string
		set, applies bool
	}{
		{"Format", o.Format != "", o.Format == f},
		{"Replace", len(o.Replace) > 0, f == CSV},
		{"Comment", o.Comment != "", f == CSV},
		{"Separator", o.Separator != 0, f == CSV},
		{"Header", o.Header == HasHeader, f == CSV},
		{"Features", o.Features != 0, f == LIBSVM},
		{"ZeroBased", o.ZeroBased, f == LIBSVM || f == MatrixMarket},
		{"FirstLine", o.FirstLine != 0, text},
		{"LastLine", o.LastLine != 0, text},
	} {
		if field.set && !field.applies {
			return fmt.Errorf("the format is %s, to which this Options.%s does not apply", f, field.name)
		}
	}
	return nil
}
