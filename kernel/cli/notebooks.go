package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

func (a app) notebooksCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "notebooks DIR",
		Short: "Write the example notebooks into a directory",
		Long:  "Write the example notebooks into DIR, which is made if need be. No file is ever overwritten.",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "" {
				return usageError{errors.New("the directory's name is empty")}
			}
			return a.writeNotebooks(args[0], cmd.OutOrStdout())
		},
	}
}

func (a app) writeNotebooks(dir string, out io.Writer) error {
	return fs.WalkDir(a.files, "notebooks", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		path := filepath.Join(dir, strings.TrimPrefix(name, "notebooks"))
		if entry.IsDir() {
			return os.MkdirAll(path, 0o755)
		}
		data, err := fs.ReadFile(a.files, name)
		if err != nil {
			return err
		}
		switch err := writeNew(path, data); {
		case errors.Is(err, fs.ErrExist):
			fmt.Fprintf(out, "Kept %s, which exists\n", path)
		case err != nil:
			return err
		default:
			fmt.Fprintln(out, "Wrote", path)
		}
		return nil
	})
}

// writeNew fails if the file exists, and leaves no half-written one.
func writeNew(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err := errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
