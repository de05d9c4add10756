package thin

import (
	"fmt"
	"reflect"
	"slices"
)

// The linker reads some symbols without linking them: the type of a variable for
// its pointers, and an inlined function for its name and first line. A sketch is
// a private stand-in with just those facts, which draws nothing else in.

const (
	typeKindOffset = 23 // in a type descriptor
	typeKindMask   = 1<<5 - 1

	funcInfoFixed = 16 // the bytes before its lists of files and of inlined calls
	inlineSize    = 24
	inlineFunc    = 12 // the offset of the function in an inlined call
)

// sketch adds a stand-in for s to d, and has fill complete it if it is new.
func (d *draft) sketch(s symbol, fill func(*entry)) ref {
	r, ok := d.sketches[s]
	if !ok {
		e := &entry{name: s.linkName().name, record: [symbolSize]byte(s.record())}
		le.PutUint16(e.record[stringSize:], abiStatic)
		clear(e.record[flagsOffset:sizeOffset])
		r = d.add(blockOwn, e)
		d.sketches[s] = r
		fill(e)
	}
	return r
}

func (c *cutter) mustDefine(t target) symbol {
	s, ok := c.definition(t)
	if !ok {
		panic(fmt.Errorf("%s is not defined", t.name))
	}
	return s
}

// sketchType follows a type to its pointer mask, and to the types stored inside it.
func (c *cutter) sketchType(d *draft, t target) ref {
	s := c.mustDefine(t)
	return d.sketch(s, func(e *entry) {
		e.data = s.data()
		if !s.has(flagGoType) {
			return
		}
		kind := reflect.Kind(e.data[typeKindOffset] & typeKindMask)
		for original := range slices.Chunk(s.relocs(), relocSize) {
			reloc := [relocSize]byte(original)
			if le.Uint16(reloc[relocKindOffset:]) != relocAddress {
				continue
			}
			const maskOffset, descriptorSize = 32, 48
			offset := le.Uint32(reloc[:])
			if offset == maskOffset || offset >= descriptorSize && (kind == reflect.Array || kind == reflect.Struct) {
				c.sketchType(d, c.target(s.object, readRef(reloc[relocRefOffset:]))).put(reloc[relocRefOffset:])
				e.relocs = append(e.relocs, reloc[:]...)
			}
		}
	})
}

// funcInfo copies a function's description, with its inlined calls pointing at sketches.
func (c *cutter) funcInfo(d *draft, info symbol) ref {
	e := &entry{record: [symbolSize]byte(info.record()), data: slices.Clone(info.data())}
	files := le.Uint32(e.data[funcInfoFixed:])
	for call := range slices.Chunk(e.data[funcInfoFixed+4+4*files+4:], inlineSize) {
		c.sketchFunc(d, c.target(info.object, readRef(call[inlineFunc:]))).put(call[inlineFunc:])
	}
	return d.add(blockOwn, e)
}

func (c *cutter) sketchFunc(d *draft, t target) ref {
	s := c.mustDefine(t)
	return d.sketch(s, func(e *entry) {
		for original := range slices.Chunk(s.auxes(), auxSize) {
			if aux := [auxSize]byte(original); aux[0] == auxFuncInfo {
				info := c.target(s.object, readRef(aux[1:])).symbol
				bare := slices.Concat(info.data()[:funcInfoFixed], make([]byte, 8))
				d.add(blockOwn, &entry{record: [symbolSize]byte(info.record()), data: bare}).put(aux[1:])
				e.auxes = aux[:]
			}
		}
	})
}
