package relabel

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The layout of an archive and of a Go object file, as cmd/internal/goobj has had it since Go 1.20.
const (
	archiveMagic     = "!<arch>\n"
	memberHeaderSize = 60
	memberSizeAt     = 48
	objectMagic      = "\x00go120ld"
	offsetsAt        = len(objectMagic) + 8 + 4 // after a fingerprint and flags

	symbolSize = 21
	flagAt     = 11
	localFlag  = 2

	blockDefinitions = 3 // the first of four blocks of symbols that the object defines
	blockReferences  = 7 // the symbols that it needs
	blockDataIndex   = 13
	blockData        = 16
)

var errFormat = errors.New("this Go version writes object files in a form that the kernel does not know: update inexact")

// An object is the compiled code in an archive.
type object struct {
	before []byte // the archive up to the object
	bytes  []byte
	after  []byte // the archive's later members
	header int    // where the header of the object's member is in before
}

func readObject(archive []byte) (*object, error) {
	for at := len(archiveMagic); at+memberHeaderSize <= len(archive); {
		header, start := archive[at:at+memberHeaderSize], at+memberHeaderSize
		size, err := strconv.Atoi(strings.TrimSpace(string(header[memberSizeAt : memberSizeAt+10])))
		if err != nil || size < 0 || start+size > len(archive) {
			break
		}
		next := min(start+size+size%2, len(archive))
		if i := bytes.Index(archive[start:start+size], []byte(objectMagic)); i >= 0 && bytes.HasPrefix(header, []byte("_go_.o")) {
			return &object{slices.Clone(archive[:start+i]), slices.Clone(archive[start+i : start+size]), archive[next:], at}, nil
		}
		at = next
	}
	return nil, errFormat
}

func (o *object) archive() []byte {
	size := len(o.before) - o.header - memberHeaderSize + len(o.bytes)
	copy(o.before[o.header+memberSizeAt:], fmt.Sprintf("%-10d", size))
	return slices.Concat(o.before, o.bytes, make([]byte, size%2), o.after)
}

func (o *object) number(at int) int { return int(binary.LittleEndian.Uint32(o.bytes[at:])) }
func (o *object) block(i int) int   { return o.number(offsetsAt + 4*i) }
func (o *object) symbol(i int) int  { return o.block(blockDefinitions) + i*symbolSize }

// definitions counts the symbols that the object defines, which come first.
func (o *object) definitions() int {
	return (o.block(blockReferences) - o.block(blockDefinitions)) / symbolSize
}

func (o *object) symbols() int {
	return (o.block(blockReferences+1) - o.block(blockDefinitions)) / symbolSize
}

func (o *object) name(i int) string {
	length, at := o.number(o.symbol(i)), o.number(o.symbol(i)+4)
	return string(o.bytes[at : at+length])
}

// rename puts the new name at the end of the object, where it disturbs no offset.
func (o *object) rename(i int, name string) {
	binary.LittleEndian.PutUint32(o.bytes[o.symbol(i):], uint32(len(name)))
	binary.LittleEndian.PutUint32(o.bytes[o.symbol(i)+4:], uint32(len(o.bytes)))
	o.bytes = append(o.bytes, name...)
}

func (o *object) makeLocal(i int) { o.bytes[o.symbol(i)+flagAt] |= localFlag }

func (o *object) data(i int) []byte {
	index, base := o.block(blockDataIndex)+4*i, o.block(blockData)
	return o.bytes[base+o.number(index) : base+o.number(index+4)]
}
