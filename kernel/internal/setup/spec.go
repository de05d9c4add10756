package setup

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
)

const specFile = "kernel.json"

// A Spec is the content of kernel.json.
type Spec struct {
	Argv            []string          `json:"argv"`
	DisplayName     string            `json:"display_name"`
	Language        string            `json:"language"`
	InterruptMode   string            `json:"interrupt_mode"`
	ProtocolVersion string            `json:"kernel_protocol_version"`
	Env             map[string]string `json:"env,omitempty"`
	Metadata        map[string]any    `json:"metadata"`
}

// Spec reads the installed kernel.json.
func (p Place) Spec() (Spec, error) {
	path := filepath.Join(p.Dir(), specFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return Spec{}, err
	}
	var spec Spec
	if err := json.Unmarshal(data, &spec); err != nil {
		return Spec{}, fmt.Errorf("%s: %w", path, err)
	}
	if len(spec.Argv) == 0 {
		return Spec{}, fmt.Errorf("%s names no command", path)
	}
	return spec, nil
}

// keepVariables copies the variables that installing does not decide.
func (s Spec) keepVariables(earlier Spec) {
	maps.Copy(s.Env, earlier.Env)
	delete(s.Env, "CC")
	delete(s.Env, "INEXACT_CACHE")
}

// Environ returns the environment in which Jupyter would start the kernel.
func (s Spec) Environ() []string {
	env := os.Environ()
	for name, value := range s.Env {
		env = append(env, name+"="+os.Expand(value, func(variable string) string {
			if variable == "$" {
				return "$"
			}
			return os.Getenv(variable)
		}))
	}
	return env
}
