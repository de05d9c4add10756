package thin

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"unsafe"
)

// The object file format, as cmd/internal/goobj and cmd/internal/objabi of Go 1.26 define it.
const (
	archiveMagic     = "!<arch>\n"
	memberHeaderSize = 60
	memberSizeOffset = 48
	objectMagic      = "\x00go120ld"
	blockOffsets     = len(objectMagic) + 8 + 4 // after a fingerprint and flags
	objectHeaderSize = blockOffsets + 4*numBlocks

	stringSize = 8
	symbolSize = stringSize + 13
	relocSize  = 23
	auxSize    = 9

	// In a symbol, after its name and ABI:
	kindOffset  = 10
	flagsOffset = 11
	sizeOffset  = 13

	relocKindOffset = 5
	relocRefOffset  = 15
)

// The blocks of an object, in order.
const (
	blockImports = iota
	blockPackages
	blockFiles
	blockOwn // this and the next three hold definitions
	blockHashed64
	blockHashed
	blockNamed
	blockNamedRefs
	blockRefFlags
	blockHash64
	blockHash
	blockRelocIndex
	blockAuxIndex
	blockDataIndex
	blockRelocs
	blockAuxes
	blockData
	blockRefNames
	blockEnd
	numBlocks
)

// The packages of a ref that stand for a block of the referring object.
const (
	pkgNamed = 1<<31 - 1 - iota
	pkgHashed64
	pkgHashed
	pkgBuiltin
	pkgOwn
)

const (
	abiZero     = 0 // data and assembly
	abiInternal = 1
	abiStatic   = 1<<16 - 1

	flagDupok  = 1 << 0
	flagLocal  = 1 << 1
	flagGoType = 1 << 6

	kindText     = 1
	kindTextFIPS = 2
	kindBSS      = 9
	kindNoPtrBSS = 10

	relocAddress     = 1
	relocCall        = 7
	relocFirstMarker = 21 // markers only steer the removal of unused methods
	relocLastMarker  = 25
	relocKeep        = 27
	relocGOT         = 29
	relocInitOrder   = 99
	relocWeak        = 1 << 15

	auxGoType     = 0
	auxFuncInfo   = 1
	auxFirstDWARF = 3
	auxLastDWARF  = 6
)

var le = binary.LittleEndian

// A ref is how one symbol refers to another.
type ref struct{ pkg, index uint32 }

func readRef(b []byte) ref { return ref{le.Uint32(b), le.Uint32(b[4:])} }

func (r ref) put(b []byte) {
	le.PutUint32(b, r.pkg)
	le.PutUint32(b[4:], r.index)
}

// A linkName identifies a symbol across objects.
type linkName struct {
	name string
	abi  uint16
}

// An archive is a compiled package.
type archive struct {
	objects []*object // the compiler's comes first
	native  bool      // it also holds C code
}

// An object is the output of the compiler, or of the assembler for one file.
type object struct {
	archive *archive
	member  int    // where its header is in the archive
	version string // its first line
	data    []byte

	named func() map[linkName]uint32
}

// mapped holds the libraries read so far. They are named by content, and stay mapped for good.
var mapped sync.Map

func openArchive(path string) (*archive, error) {
	if a, ok := mapped.Load(path); ok {
		return a.(*archive), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	data, err := syscall.Mmap(int(file.Fd()), 0, int(info.Size()), syscall.PROT_READ, syscall.MAP_SHARED)
	if err != nil {
		return nil, err
	}
	a, err := parseArchive(data)
	if err == nil {
		mapped.Store(path, a)
	}
	return a, err
}

var errFormat = errors.New("not a Go archive of the expected format")

func parseArchive(file []byte) (*archive, error) {
	data, ok := bytes.CutPrefix(file, []byte(archiveMagic))
	a := &archive{}
	for ok && len(data) >= memberHeaderSize {
		at, name := len(file)-len(data), strings.TrimSpace(string(data[:16]))
		size, err := strconv.Atoi(strings.TrimSpace(string(data[memberSizeOffset:][:10])))
		if data = data[memberHeaderSize:]; err != nil || size < 0 || size > len(data) {
			return nil, errFormat
		}
		member := data[:size]
		data = data[min(size+size%2, len(data)):]
		switch {
		case name == "__.PKGDEF" || size == 0:
		case !bytes.HasPrefix(member, []byte("go object ")):
			a.native = true
		default:
			start := bytes.Index(member, []byte("\n!\n"+objectMagic))
			if start < 0 {
				return nil, errFormat
			}
			o := &object{archive: a, member: at, version: string(member[:bytes.IndexByte(member, '\n')+1]), data: member[start+3:]}
			o.named = sync.OnceValue(o.indexNames)
			a.objects = append(a.objects, o)
		}
	}
	if len(a.objects) == 0 {
		return nil, errFormat
	}
	return a, nil
}

func (o *object) fingerprint() []byte { return o.data[len(objectMagic):][:8] }
func (o *object) flags() []byte       { return o.data[len(objectMagic)+8:][:4] }

func (o *object) offset(block int) uint32 { return le.Uint32(o.data[blockOffsets+4*block:]) }
func (o *object) block(block int) []byte  { return o.data[o.offset(block):o.offset(block+1)] }

// first returns the number of the first symbol of a block. Symbols are numbered through the blocks.
func (o *object) first(block int) uint32 { return (o.offset(block) - o.offset(blockOwn)) / symbolSize }

// text reads a string reference.
func (o *object) text(b []byte) string {
	return unsafe.String(unsafe.SliceData(o.data[le.Uint32(b[4:]):][:le.Uint32(b)]), le.Uint32(b))
}

// indexNames finds the definitions that other objects may refer to by name.
func (o *object) indexNames() map[linkName]uint32 {
	names := make(map[linkName]uint32, o.first(blockHashed64))
	for _, block := range []int{blockNamed, blockOwn} {
		for i := o.first(block); i < o.first(block+1); i++ {
			if name := (symbol{o, i}).linkName(); name.name != "" && name.abi != abiStatic {
				names[name] = i
			}
		}
	}
	return names
}

// A symbol is a definition, or a reference by name, in an object.
type symbol struct {
	object *object
	index  uint32
}

func (s symbol) record() []byte {
	return s.object.data[s.object.offset(blockOwn)+s.index*symbolSize:][:symbolSize]
}

func (s symbol) linkName() linkName {
	return linkName{s.object.text(s.record()), le.Uint16(s.record()[stringSize:])}
}

func (s symbol) kind() byte         { return s.record()[kindOffset] }
func (s symbol) has(flag byte) bool { return s.record()[flagsOffset]&flag != 0 }
func (s symbol) defined() bool      { return s.index < s.object.first(blockNamedRefs) }

// block returns which of the blocks of definitions holds s.
func (s symbol) block() int {
	block := blockOwn
	for s.index >= s.object.first(block+1) {
		block++
	}
	return block
}

// part returns the entries of s in a block that has an index.
func (s symbol) part(index, block int, entrySize uint32) []byte {
	bounds := s.object.block(index)[4*s.index:]
	return s.object.block(block)[le.Uint32(bounds)*entrySize : le.Uint32(bounds[4:])*entrySize]
}

func (s symbol) relocs() []byte { return s.part(blockRelocIndex, blockRelocs, relocSize) }
func (s symbol) auxes() []byte  { return s.part(blockAuxIndex, blockAuxes, auxSize) }
func (s symbol) data() []byte   { return s.part(blockDataIndex, blockData, 1) }

// hash returns the content hash of a symbol in one of the two hashed blocks.
func (s symbol) hash() []byte {
	switch block := s.block(); block {
	case blockHashed64:
		return s.object.block(blockHash64)[8*(s.index-s.object.first(block)):][:8]
	case blockHashed:
		return s.object.block(blockHash)[16*(s.index-s.object.first(block)):][:16]
	}
	return nil
}
