package thin

import (
	"fmt"
	"slices"
)

// Divert returns a copy of an archive in which the function caller calls
// replacement, a function of any package, where it called callee.
func Divert(archive []byte, caller, callee, replacement string) ([]byte, error) {
	a, err := parseArchive(archive)
	if err != nil {
		return nil, err
	}
	o := a.objects[0]
	start := cap(archive) - cap(o.data) // of the object in the archive
	before, after := slices.Clone(archive[:start]), archive[start+len(o.data):]
	o.data = slices.Clone(o.data)

	index, found := o.named()[linkName{caller, abiInternal}]
	if !found {
		return nil, fmt.Errorf("there is no function %s", caller)
	}
	added := ref{pkgNamed, o.first(blockRefFlags) - o.first(blockNamed)}
	calls := 0
	for reloc := range slices.Chunk(symbol{o, index}.relocs(), relocSize) {
		if r := readRef(reloc[relocRefOffset:]); r.pkg == pkgOwn && (symbol{o, r.index}).linkName().name == callee {
			added.put(reloc[relocRefOffset:])
			calls++
		}
	}
	if calls == 0 {
		return nil, fmt.Errorf("%s does not call %s", caller, callee)
	}

	// The reference goes after the last, and its name at the end of the object.
	// An even growth keeps the archive's members aligned.
	var record [symbolSize]byte
	le.PutUint32(record[:], uint32(len(replacement)))
	le.PutUint32(record[4:], uint32(len(o.data)+symbolSize))
	le.PutUint16(record[stringSize:], abiInternal)
	tail := append([]byte(replacement), make([]byte, (symbolSize+len(replacement))%2)...)
	at := o.offset(blockRefFlags)
	for block := blockRefFlags; block < numBlocks; block++ {
		le.PutUint32(o.data[blockOffsets+4*block:], o.offset(block)+symbolSize)
	}
	size := start - o.member - memberHeaderSize + len(o.data) + symbolSize + len(tail)
	copy(before[o.member+memberSizeOffset:], fmt.Sprintf("%-10d", size))
	return slices.Concat(before, o.data[:at], record[:], o.data[at:], tail, after), nil
}
