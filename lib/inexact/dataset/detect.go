package dataset

import (
	"bytes"
	"errors"
	"regexp"
)

// read tells the format of s from its content, and reads it.
func (j *job) read(s *source) (*table, error) {
	s, head, archive, err := j.unpack(s)
	if err != nil {
		return nil, err
	}
	if archive != nil {
		return j.readNPZ(archive)
	}
	if j.Array != "" {
		return nil, errors.New("this is not a zip or .npz archive, so Options.Array does not apply")
	}
	if err := refuseForeign(head); err != nil {
		return nil, err
	}
	for _, c := range codecs {
		if c.magic(head) {
			return j.readImage(s, c)
		}
	}
	switch {
	case len(head) == 0:
		return nil, errors.New("the file is empty")
	case bytes.HasPrefix(head, []byte(npyMagic)):
		return j.readNPY(s)
	case pgmHeader.Match(head):
		return j.readPGM(s, head)
	}
	src, err := j.asText(s, head)
	if err != nil {
		return nil, err
	}
	return j.readText(src)
}

func (j *job) readText(src text) (*table, error) {
	format, separator, err := j.sniff(src)
	if err != nil {
		return nil, err
	}
	if j.Format == CSV || j.Format == LIBSVM {
		format = j.Format
	}
	if err := j.checkFormat(format); err != nil {
		return nil, err
	}
	switch format {
	case LIBSVM:
		return j.readLIBSVM(src)
	case MatrixMarket:
		return j.readMarket(src)
	}
	return j.readCSV(src, separator)
}

var (
	markup = regexp.MustCompile(`^(?i)\s*<(!doctype|html|\?xml|table)`)
	clock  = regexp.MustCompile(`^(\S+\s+)?[012]?\d:[0-5]\d(,\S*)?$`)
	octave = regexp.MustCompile(`^# (type: sparse|ndims: [3-9])`)
	arff   = regexp.MustCompile(`^(?i)@relation\s`)
	json   = regexp.MustCompile(`^\s*(\{\s*("|$)|\[\s*([\[{]|$))`)
)

// sniff tells the format of a text from its first lines. It also returns the
// separator that a line such as "sep=;" declares, or 0.
func (j *job) sniff(src text) (format Format, separator byte, err error) {
	const mostLines, mostBytes = 200, 256
	in, err := j.lines(src)
	if err != nil {
		return "", 0, err
	}
	pairs, clocks, others := 0, 0, 0
	for pairs+others < mostLines && in.number < j.FirstLine+100*mostLines && in.next() {
		if marketBanner.Match(in.text) {
			return MatrixMarket, 0, nil
		}
		if m := separatorLine.FindSubmatch(in.text); m != nil {
			return CSV, m[1][0], nil
		}
		line := content(in.text[:min(len(in.text), mostBytes)])
		switch {
		case pairs+others == 0 && j.Format == "" && markup.Match(line):
			return "", 0, errors.New("this is a web page or XML, not a table: a download may have failed")
		case pairs+others == 0 && j.Format == "" && json.Match(line):
			return "", 0, errors.New("this is JSON or a printed list, which is not supported: save the table as CSV")
		case pairs+others == 0 && j.Format == "" && octave.Match(in.text):
			return "", 0, errors.New("this is Octave's text for a sparse matrix or an array of several dimensions: save a full matrix, or Matrix Market")
		case pairs+others == 0 && j.Format == "" && arff.Match(line):
			return "", 0, errors.New("this is ARFF, whose header is not read: set Options.FirstLine to the line after @data")
		case libsvmLine.Match(line):
			if pairs++; clock.Match(line) {
				clocks++
			}
		case len(line) > 0:
			// A number alone may be a label without features, and says nothing.
			if _, ok := parsePlain(line); !ok {
				others++
			}
		}
	}
	// Below a header, lines like "7 12:30" hold a time of day.
	if pairs > 0 && 2*pairs >= others && (clocks < pairs || others == 0) {
		return LIBSVM, 0, in.err()
	}
	return CSV, 0, in.err()
}
