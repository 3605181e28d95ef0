package source

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// Disk is a directory whose listings and YAML files are each read once, so that
// the loader and git's reader share the work and see the same bytes.
type Disk struct {
	fs.FS
	dir      string
	listings once[[]fs.DirEntry]
	files    once[string]
}

// OpenDisk reads nothing yet.
func OpenDisk(dir string) *Disk { return &Disk{FS: os.DirFS(dir), dir: dir} }

// ReadDir implements fs.ReadDirFS.
func (d *Disk) ReadDir(name string) ([]fs.DirEntry, error) {
	return d.listings.get(name, func() ([]fs.DirEntry, error) { return fs.ReadDir(d.FS, name) })
}

var buffers = sync.Pool{New: func() any { return &bytes.Buffer{} }}

// ReadYAML returns the bytes of a file in a directory, as a string that its values can share.
// shown is what errors call it.
func ReadYAML(fsys fs.FS, name, shown string) (string, error) {
	read := func(file fs.File, err error) (string, error) {
		if err != nil {
			return "", fileio.Unreadable(shown, err)
		}
		defer file.Close()
		buffer, _ := buffers.Get().(*bytes.Buffer)
		defer buffers.Put(buffer)
		buffer.Reset()
		if err := fileio.ReadInto(buffer, shown, file, yamlfile.MaxMiB); err != nil {
			return "", err
		}
		return buffer.String(), nil
	}
	disk, ok := fsys.(*Disk)
	if !ok {
		return read(fsys.Open(name))
	}
	return disk.files.get(name, func() (string, error) {
		// The flag means nothing for a file, but spares the four system calls in which Go would set and clear it.
		return read(os.OpenFile(filepath.Join(disk.dir, name), os.O_RDONLY|syscall.O_NONBLOCK, 0))
	})
}

// once remembers a result for each name.
type once[T any] struct {
	mu      sync.Mutex
	results map[string]func() (T, error)
}

func (o *once[T]) get(name string, compute func() (T, error)) (T, error) {
	o.mu.Lock()
	result, ok := o.results[name]
	if !ok {
		if o.results == nil {
			o.results = map[string]func() (T, error){}
		}
		result = sync.OnceValues(compute)
		o.results[name] = result
	}
	o.mu.Unlock()
	return result()
}
