package compiler

// The cache has one zip file for each output of p4c, named by a hash of all that the
// output depends on: the preprocessed source with its file names, the compiler and its
// arguments. A stale entry would give the verdict of another program, so where one of
// those is not known, the cache is not used. An entry appears in one step, and one that
// fails its checksums is made again.

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// cacheSize is the number of bytes past which the entries that were used longest ago are removed.
const cacheSize = 256 << 20

// uncacheable has the starts of the options with which p4c reads or writes more files.
var uncacheable = []string{"--p4runtime-", "--pp", "--dump", "--top4", "--metrics", "--toJSON", "--fromJSON", "--nocpp"}

// cacheEntry is the path of a file in the cache.
type cacheEntry string

// cacheEntry returns the entry for an input, if the cache may be used.
func (c *command) cacheEntry(ctx context.Context, input preprocessed) (cacheEntry, bool) {
	hasOption := func(option string) bool { return strings.Contains(strings.Join(c.Args, " "), option) }
	root, err := os.UserCacheDir()
	if c.NoCache || err != nil || input.text == "" || slices.ContainsFunc(uncacheable, hasOption) {
		return "", false
	}
	identity, err := c.identity(ctx)
	if err != nil {
		return "", false
	}
	key := sha256.New()
	for _, arg := range c.arguments() {
		fmt.Fprintf(key, "%q", strings.ReplaceAll(arg, c.dir, ""))
	}
	fmt.Fprintf(key, "\n%q\n%q\n%s", identity, input.messages, input.text)
	return cacheEntry(filepath.Join(root, "p4ifc", "p4c", fmt.Sprintf("%x.zip", key.Sum(nil)))), true
}

// identity describes the compiler. The version follows a wrapper to what it runs, and the
// files tell two builds of one version apart.
func (c *command) identity(ctx context.Context) (string, error) {
	var identity strings.Builder
	if err := c.run(ctx, &identity, &identity, "--version"); err != nil {
		return "", err
	}
	files := []string{resolved(c.path)}
	if c.kind == driver {
		files = append(files, filepath.Join(filepath.Dir(files[0]), "p4c-bm2-ss"))
	}
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			return "", err
		}
		fmt.Fprintln(&identity, file, info.Size(), info.ModTime().UnixNano())
	}
	return identity.String(), nil
}

// member is a part of an output, under its name in an entry.
type member struct {
	name string
	data *[]byte
}

func (out *Output) members() []member {
	return []member{{"main.ir.json", &out.Dump}, {"main.json", &out.Compiled}, {"warnings.txt", &out.warnings}}
}

func (e cacheEntry) load() (*Output, error) {
	archive, err := zip.OpenReader(string(e))
	if err != nil {
		return nil, err
	}
	defer archive.Close() //nolint:errcheck // only read
	out := &Output{}
	for _, m := range out.members() {
		file, err := archive.Open(m.name)
		if err != nil {
			return nil, err
		}
		if *m.data, err = io.ReadAll(io.LimitReader(file, maxSize+1)); err != nil {
			return nil, err
		} else if len(*m.data) > maxSize {
			return nil, zip.ErrFormat
		}
	}
	_ = os.Chtimes(string(e), time.Time{}, time.Now()) // a read-only cache still serves
	return out, nil
}

func (e cacheEntry) store(out *Output) error {
	dir := filepath.Dir(string(e))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(dir, "new-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name()) //nolint:errcheck // it is gone once it is renamed
	if err := errors.Join(out.write(file), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), string(e)); err != nil {
		return err
	}
	return trim(dir, cacheSize)
}

func (out *Output) write(w io.Writer) error {
	archive := zip.NewWriter(w)
	for _, m := range out.members() {
		file, err := archive.Create(m.name)
		if err != nil {
			return err
		}
		if _, err := file.Write(*m.data); err != nil {
			return err
		}
	}
	return archive.Close()
}

// trim removes the oldest files of dir, until the rest fit in a number of bytes.
func trim(dir string, limit int64) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil { // another run may have removed it
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, file := range files {
		if limit -= file.Size(); limit < 0 {
			err = errors.Join(err, os.Remove(filepath.Join(dir, file.Name())))
		}
	}
	return err
}
