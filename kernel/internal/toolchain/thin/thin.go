// Package thin cuts a plugin down to what its host does not have.
//
// Go links a copy of the runtime and of every library into each plugin, and the
// dynamic loader then binds nearly all uses of them to the host's own. Linking
// and loading those copies is most of the cost of a cell. [Host.Cut] follows the
// references of a compiled package, stops at each address that the host
// exports, and writes what it has passed into one small archive. Go's linker
// makes the plugin from that, with the cut references left to the loader.
//
// References that are offsets within a module cannot be cut, so their targets
// are copied, as they are in any plugin.
package thin

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Plugin is the linker's input.
type Plugin struct {
	// Main is the archive to link.
	Main []byte
	// Empty stands in for the packages that the linker always loads, by import path.
	Empty map[string][]byte
}

// Cut prepares the main package in archive, whose plugin path is path, for
// linking. Libraries gives the file of each package that it depends on. An error
// means that this plugin has to be linked whole.
func (h *Host) Cut(archive []byte, path string, libraries map[string]string) (_ *Plugin, err error) {
	defer func() {
		// Offsets in objects are used unchecked, and a cutter reports by panicking too.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cutting a plugin: %v", cause)
		}
	}()
	main, err := parseArchive(archive)
	if err != nil {
		return nil, err
	}
	c := &cutter{
		host: h, main: main, files: libraries, paths: slices.Sorted(maps.Keys(libraries)),
		drafts: map[*object]*draft{}, found: map[linkName]symbol{}, imports: map[string]bool{},
	}
	c.keepRoots(path)
	for len(c.pending) > 0 {
		job := c.pending[0]
		c.pending = c.pending[1:]
		c.fill(job.source, job.copy)
	}
	return c.plugin()
}

// keepRoots starts the first object with what the linker and the runtime expect of a plugin.
func (c *cutter) keepRoots(path string) {
	first := c.draft(c.main.objects[0])
	// The runtime takes the first function of a module to have no name.
	filler := &entry{name: "go:filler", data: bytes.Repeat([]byte{0xcc}, 32)}
	filler.record[kindOffset] = kindText
	le.PutUint16(filler.record[stringSize:], abiStatic)
	le.PutUint32(filler.record[sizeOffset:], uint32(len(filler.data)))
	alive := []ref{first.add(blockOwn, filler)}

	if start, ok := c.find(linkName{path + "..inittask", abiZero}); ok {
		c.keep(start)
	}
	table := first.entry(c.root("go:plugin.tabs"))
	c.root("go:plugin.exports")
	c.root("type:runtime.moduledata") // for its size
	first.byName(linkName{"runtime.mapinitnoop", abiInternal})
	// The linker adds this function after it has removed dead code, and counts on its variable being alive.
	c.root("runtime.addmoduledata")
	alive = append(alive, first.byName(linkName{importPrefix + "runtime.lastmoduledatap", abiZero}))

	for _, r := range alive {
		var reloc [relocSize]byte
		le.PutUint16(reloc[relocKindOffset:], relocKeep)
		r.put(reloc[relocRefOffset:])
		table.relocs = append(table.relocs, reloc[:]...)
	}
}

// deferReturn is never imported, because the linker finds where a function
// resumes after a recovered panic by looking for a call of it.
var deferReturn = linkName{"runtime.deferreturn", abiInternal}

const importPrefix = "host:"

type cutter struct {
	host  *Host
	main  *archive
	files map[string]string
	paths []string

	drafts  map[*object]*draft
	order   []*draft
	pending []pendingCopy
	found   map[linkName]symbol
	imports map[string]bool
}

type pendingCopy struct {
	source symbol
	copy   *entry
}

func (c *cutter) plugin() (*Plugin, error) {
	var directives [][]string
	for _, name := range slices.Sorted(maps.Keys(c.imports)) {
		directives = append(directives, []string{"cgo_import_dynamic", importPrefix + name, name})
	}
	imports, err := json.Marshal(directives)
	if err != nil {
		return nil, err
	}
	p := &Plugin{Empty: map[string][]byte{}}
	for i, d := range c.order {
		header := d.source.version
		if i == 0 {
			header += "main\n\n\n$$\n\n$$\n\n\n$$  // cgo\n" + string(imports) + "\n\n$$\n\n"
		}
		p.Main = appendMember(p.Main, header, d.encode(c.main.objects[0].fingerprint()))
	}
	for _, path := range []string{"runtime", "runtime/cgo"} {
		o := c.library(path).objects[0]
		p.Empty[path] = appendMember(nil, o.version, newDraft(o).encode(o.fingerprint()))
	}
	return p, nil
}

func (c *cutter) library(path string) *archive {
	a, err := openArchive(c.files[path])
	if err != nil {
		panic(fmt.Errorf("package %s: %w", path, err))
	}
	return a
}

func (c *cutter) draft(o *object) *draft {
	if c.drafts[o] == nil {
		if o.archive.native {
			panic(errors.New("it needs a package with C code"))
		}
		c.drafts[o] = newDraft(o)
		c.order = append(c.order, c.drafts[o])
	}
	return c.drafts[o]
}

// A target is what a ref leads to. Its symbol may be missing, or a mere reference.
type target struct {
	linkName
	symbol symbol
}

func (c *cutter) target(from *object, r ref) target {
	s := symbol{from, r.index}
	switch r.pkg {
	case pkgBuiltin:
		return target{linkName: c.host.builtins[r.index]}
	case pkgOwn:
	case pkgHashed64:
		s.index += from.first(blockHashed64)
	case pkgHashed:
		s.index += from.first(blockHashed)
	case pkgNamed:
		s.index += from.first(blockNamed)
	default:
		s.object = c.library(from.text(from.block(blockPackages)[r.pkg*stringSize:])).objects[0]
	}
	return target{s.linkName(), s}
}

// definition fails for the symbols that the linker makes itself.
func (c *cutter) definition(t target) (symbol, bool) {
	s := t.symbol
	if s.object == nil || !s.defined() {
		return c.find(t.linkName)
	}
	if s.block() == blockNamed && t.abi != abiStatic && isPlaceholder(s) {
		if better, ok := c.find(t.linkName); ok {
			return better, true
		}
	}
	return s, true
}

// isPlaceholder reports whether a definition yields to one with content, as a variable declared by go:linkname does.
func isPlaceholder(s symbol) bool {
	return (s.kind() == kindBSS || s.kind() == kindNoPtrBSS) && s.block() == blockNamed && !s.has(flagDupok)
}

// find looks for a definition by name, first in the packages that the name mentions.
func (c *cutter) find(name linkName) (symbol, bool) {
	best, known := c.found[name]
	if known {
		return best, best.object != nil
	}
	search := func(a *archive) bool {
		for _, o := range a.objects {
			if i, ok := o.named()[name]; ok && (best.object == nil || isPlaceholder(best)) {
				best = symbol{o, i}
			}
		}
		return best.object != nil && !isPlaceholder(best)
	}
	_ = search(c.main) ||
		slices.ContainsFunc(c.paths, func(path string) bool { return strings.Contains(name.name, path+".") && search(c.library(path)) }) ||
		search(c.library("runtime")) ||
		slices.ContainsFunc(c.paths, func(path string) bool { return search(c.library(path)) })
	c.found[name] = best
	return best, best.object != nil
}

// keep has s copied into the draft of its object, and returns its ref there.
func (c *cutter) keep(s symbol) ref {
	d := c.draft(s.object)
	r, ok := d.copies[s.index]
	if !ok {
		e := &entry{name: s.linkName().name, record: [symbolSize]byte(s.record()), hash: s.hash(), data: s.data()}
		r = d.add(s.block(), e)
		d.copies[s.index] = r
		c.pending = append(c.pending, pendingCopy{s, e})
	}
	return r
}

// root keeps a symbol that the linker asks for by name.
func (c *cutter) root(name string) ref {
	return c.keep(c.mustDefine(target{linkName: linkName{name, abiZero}}))
}

// copied returns d's ref to a copy of t.
func (c *cutter) copied(d *draft, t target) ref {
	s, ok := c.definition(t)
	if !ok {
		return d.byName(t.linkName)
	}
	if r := c.keep(s); s.object == d.source {
		return r
	}
	if t.abi == abiStatic || t.name == "" {
		panic(fmt.Errorf("%q is private to another object", t.name))
	}
	return d.byName(t.linkName)
}

// exported returns the host's name for t, or "" if the plugin needs its own.
func (c *cutter) exported(t target) string {
	if t.linkName == deferReturn || t.symbol.object != nil && t.symbol.has(flagLocal) {
		return ""
	}
	return c.host.export(t.linkName)
}

// fill gives the copy of s its relocations and auxiliary symbols.
func (c *cutter) fill(s symbol, e *entry) {
	d := c.drafts[s.object]
	for original := range slices.Chunk(s.relocs(), relocSize) {
		if reloc := [relocSize]byte(original); c.redirect(d, reloc[:]) {
			e.relocs = append(e.relocs, reloc[:]...)
		}
	}
	isText := s.kind() == kindText || s.kind() == kindTextFIPS
	for original := range slices.Chunk(s.auxes(), auxSize) {
		aux := [auxSize]byte(original)
		switch kind, r := aux[0], readRef(aux[1:]); {
		case kind >= auxFirstDWARF && kind <= auxLastDWARF, kind == auxGoType && isText:
			continue
		case r == ref{}:
		case kind == auxGoType:
			c.sketchType(d, c.target(s.object, r)).put(aux[1:])
		case kind == auxFuncInfo:
			c.funcInfo(d, c.target(s.object, r).symbol).put(aux[1:])
		default:
			c.copied(d, c.target(s.object, r)).put(aux[1:])
		}
		e.auxes = append(e.auxes, aux[:]...)
	}
}

// redirect points a relocation at an import or a copy, and reports whether it is needed.
func (c *cutter) redirect(d *draft, reloc []byte) bool {
	kind, to := le.Uint16(reloc[relocKindOffset:])&^relocWeak, reloc[relocRefOffset:]
	if kind >= relocFirstMarker && kind <= relocLastMarker {
		return false // a plugin keeps all methods anyway
	}
	if readRef(to) == (ref{}) {
		return true
	}
	t := c.target(d.source, readRef(to))
	switch kind {
	case relocInitOrder:
		if c.exported(t) != "" {
			return false // the host has initialised that package
		}
	case relocAddress, relocCall, relocGOT:
		// Whether a weak target is in use cannot be told from a part of the program.
		le.PutUint16(reloc[relocKindOffset:], kind)
		if name := c.exported(t); name != "" {
			c.imports[name] = true
			d.byName(linkName{importPrefix + name, abiZero}).put(to)
			return true
		}
	}
	c.copied(d, t).put(to)
	return true
}
