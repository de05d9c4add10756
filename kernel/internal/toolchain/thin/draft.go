package thin

import (
	"fmt"
	"slices"
)

// A draft is an object being written: the part of one source object that a plugin needs.
// Objects are not merged, because line tables refer to their own object's list of files.
type draft struct {
	source   *object
	blocks   [blockNamedRefs + 1][]*entry
	copies   map[uint32]ref // by number in source
	sketches map[symbol]ref
	refs     map[linkName]ref
}

// An entry is a symbol of a draft.
type entry struct {
	name                      string
	record                    [symbolSize]byte
	hash, relocs, auxes, data []byte
}

func newDraft(source *object) *draft {
	return &draft{source: source, copies: map[uint32]ref{}, sketches: map[symbol]ref{}, refs: map[linkName]ref{}}
}

// A reference by name is numbered after the named definitions, whose count is
// known only at the end. Until then it has a package of its own.
const pkgNamedRef = pkgOwn - 1

var blockPackage = map[int]uint32{
	blockOwn: pkgOwn, blockHashed64: pkgHashed64, blockHashed: pkgHashed, blockNamed: pkgNamed, blockNamedRefs: pkgNamedRef,
}

func (d *draft) add(block int, e *entry) ref {
	d.blocks[block] = append(d.blocks[block], e)
	return ref{blockPackage[block], uint32(len(d.blocks[block]) - 1)}
}

func (d *draft) entry(r ref) *entry {
	for block, pkg := range blockPackage {
		if pkg == r.pkg {
			return d.blocks[block][r.index]
		}
	}
	return nil
}

// byName returns a reference that the linker resolves.
func (d *draft) byName(name linkName) ref {
	r, ok := d.refs[name]
	if !ok {
		e := &entry{name: name.name}
		le.PutUint16(e.record[stringSize:], name.abi)
		r = d.add(blockNamedRefs, e)
		d.refs[name] = r
	}
	return r
}

// settle gives the references by name in b their final numbers.
func (d *draft) settle(b []byte) {
	if r := readRef(b); r.pkg == pkgNamedRef {
		ref{pkgNamed, r.index + uint32(len(d.blocks[blockNamed]))}.put(b)
	}
}

// encode returns the draft as an object with the given fingerprint.
func (d *draft) encode(fingerprint []byte) []byte {
	var blocks [numBlocks][]byte
	var texts []byte
	appendText := func(b []byte, text string) []byte {
		b = le.AppendUint32(le.AppendUint32(b, uint32(len(text))), uint32(objectHeaderSize+len(texts)))
		texts = append(texts, text...)
		return b
	}
	mark := func() {
		blocks[blockRelocIndex] = le.AppendUint32(blocks[blockRelocIndex], uint32(len(blocks[blockRelocs])/relocSize))
		blocks[blockAuxIndex] = le.AppendUint32(blocks[blockAuxIndex], uint32(len(blocks[blockAuxes])/auxSize))
		blocks[blockDataIndex] = le.AppendUint32(blocks[blockDataIndex], uint32(len(blocks[blockData])))
	}
	for file := range slices.Chunk(d.source.block(blockFiles), stringSize) {
		blocks[blockFiles] = appendText(blocks[blockFiles], d.source.text(file))
	}
	mark()
	for block := blockOwn; block <= blockNamedRefs; block++ {
		for _, e := range d.blocks[block] {
			blocks[block] = append(appendText(blocks[block], e.name), e.record[stringSize:]...)
			switch block {
			case blockNamedRefs:
				continue
			case blockHashed64:
				blocks[blockHash64] = append(blocks[blockHash64], e.hash...)
			case blockHashed:
				blocks[blockHash] = append(blocks[blockHash], e.hash...)
			}
			blocks[blockRelocs] = append(blocks[blockRelocs], e.relocs...)
			blocks[blockAuxes] = append(blocks[blockAuxes], e.auxes...)
			blocks[blockData] = append(blocks[blockData], e.data...)
			mark()
		}
	}
	for reloc := range slices.Chunk(blocks[blockRelocs], relocSize) {
		d.settle(reloc[relocRefOffset:])
	}
	for aux := range slices.Chunk(blocks[blockAuxes], auxSize) {
		d.settle(aux[1:])
	}

	out := slices.Concat([]byte(objectMagic), fingerprint, d.source.flags())
	offset := objectHeaderSize + len(texts)
	for _, block := range blocks {
		out = le.AppendUint32(out, uint32(offset))
		offset += len(block)
	}
	return slices.Concat(out, texts, slices.Concat(blocks[:]...))
}

// appendMember adds an object to an archive. The header is text for the linker.
func appendMember(archive []byte, header string, object []byte) []byte {
	if archive == nil {
		archive = []byte(archiveMagic)
	}
	header += "\n!\n"
	size := len(header) + len(object)
	archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8o%-10d`\n%s%s", "_go_.o", 0, 0, 0, 0o644, size, header, object)
	return append(archive, make([]byte, size%2)...)
}
