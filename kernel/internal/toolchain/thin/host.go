package thin

import (
	"crypto/sha256"
	"debug/elf"
	"encoding/base64"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// Supports reports whether this package knows the objects of a Go language version, such as "go1.26".
func Supports(goVersion string) bool {
	return goVersion == "go1.26" && runtime.GOOS == "linux" && runtime.GOARCH == "amd64"
}

// A Host is an executable that plugins leave their shared symbols to.
type Host struct {
	isFunc   map[string]bool // has every exported symbol
	builtins []linkName      // the runtime's symbols that objects refer to by number
}

var builtinEntry = regexp.MustCompile(`(?m)^\t\{"(.+)", ([01])\},$`)

// NewHost reads what an executable, built by the Go in goroot, exports.
func NewHost(executable, goroot string) (*Host, error) {
	file, err := elf.Open(executable)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	symbols, err := file.DynamicSymbols()
	if err != nil {
		return nil, err
	}
	h := &Host{isFunc: make(map[string]bool, len(symbols))}
	for _, s := range symbols {
		if s.Section != elf.SHN_UNDEF && !strings.HasPrefix(s.Name, "main.") {
			h.isFunc[s.Name] = elf.ST_TYPE(s.Info) == elf.STT_FUNC
		}
	}
	list, err := os.ReadFile(filepath.Join(goroot, "src", "cmd", "internal", "goobj", "builtinlist.go"))
	if err != nil {
		return nil, err
	}
	for _, match := range builtinEntry.FindAllSubmatch(list, -1) {
		h.builtins = append(h.builtins, linkName{string(match[1]), uint16(match[2][0] - '0')})
	}
	if len(h.builtins) == 0 {
		return nil, errors.New("the list of the runtime's built-in symbols has an unknown form")
	}
	return h, nil
}

// export returns the name under which the host exports a symbol, or "".
func (h *Host) export(s linkName) string {
	name := exportName(s.name)
	isFunc, found := h.isFunc[name]
	switch {
	case strings.Contains(name, "#"): // the linker would take the rest for a version
		return ""
	case s.abi == abiStatic:
		// Of static symbols, only the temporaries of initialisers are shared.
		if found && strings.Contains(name, "..stmp_") {
			return name
		}
	case found && isFunc == (s.abi == abiInternal):
		return name
	case s.abi == abiZero && h.isFunc[name+".abi0"]:
		return name + ".abi0"
	}
	return ""
}

// exportName shortens the name of a type or an instance as the linker does.
func exportName(name string) string {
	short := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		sum[0] ^= 0xff
		return base64.StdEncoding.EncodeToString(sum[:6])
	}
	isType, versioned := strings.HasPrefix(name, "type:"), strings.Contains(name, "@")
	switch {
	case strings.HasPrefix(name, "type:runtime."), strings.HasPrefix(name, "go:string."), !versioned && (!isType || len(name) <= 14):
		return name
	case strings.HasPrefix(name, "type:."):
		return "type:." + short(name[5:])
	case isType:
		return "type:" + short(name[5:])
	}
	start, end := strings.IndexByte(name, '[')+1, strings.LastIndexByte(name, ']')
	if end < start {
		end = len(name)
	}
	return name[:start] + short(name[start:end]) + name[end:]
}
