// Package relabel edits the compiled archive of a cell, so that many packages
// main can be loaded into one process as plugins.
//
// Identifiers in generated code carry hashes between two marks. [Archive] takes
// them out of all that a running program can see, but leaves them in the
// symbols by which plugins share types and variables.
package relabel

import (
	"encoding/binary"
	"regexp"
	"strings"
)

// Entry is the function that a plugin exports.
const Entry = "Run"

// The marks are letters without case, so they can stand anywhere in an
// identifier, and one that starts with them is not exported.
const (
	openMark  = "ᐸ"
	closeMark = "ᐳ"
)

var marked = regexp.MustCompile(openMark + `[0-9a-z]*` + closeMark)

// Mark returns a part of an identifier that will not show. The tag has only
// digits and lower-case letters, and does not start with v.
func Mark(tag string) string { return openMark + tag + closeMark }

// Shared returns the start of the name of a variable that all plugins share.
func Shared(tag string) string { return Mark("v" + tag) }

// Strip removes the marked parts from text.
func Strip(text string) string {
	if !strings.Contains(text, openMark) {
		return text
	}
	return marked.ReplaceAllString(text, "")
}

// Archive edits an archive that was compiled with -p main, for linking with -pluginpath=path.
func Archive(archive []byte, path string) ([]byte, error) {
	o, err := readObject(archive)
	if err != nil {
		return nil, err
	}
	taken := map[string]int{}
	for i := range o.symbols() {
		taken[Strip(o.name(i))]++
	}
	for i := range o.definitions() {
		switch name := o.name(i); {
		case strings.HasPrefix(name, "type:.namedata."):
			stripTypeName(o.data(i))
		case name == "main."+Entry || name == "main..inittask":
			o.rename(i, path+strings.TrimPrefix(name, "main"))
		case strings.HasPrefix(name, "main."+openMark+"v"):
		case strings.HasPrefix(name, "main."):
			o.makeLocal(i)
			if plain := Strip(name); plain != name && taken[plain] == 1 && plain != "main.main" {
				o.rename(i, plain)
			}
		}
	}
	return o.archive(), nil
}

// stripTypeName edits a name as package reflect reads it: a byte of flags, the
// length of the name, the name, and perhaps a tag in the same form.
func stripTypeName(data []byte) {
	if len(data) < 2 {
		return
	}
	length, size := binary.Uvarint(data[1:])
	end := 1 + size + int(length)
	name := string(data[1+size : end])
	if plain := Strip(name); plain != name {
		edited := append(binary.AppendUvarint([]byte{data[0]}, uint64(len(plain))), plain...)
		clear(data[copy(data, append(edited, data[end:]...)):])
	}
}
