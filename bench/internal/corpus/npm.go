package corpus

import (
	"archive/tar"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// An NPMFile is a file of one version of an npm package.
type NPMFile struct{ Package, Version, Path string }

// Fetch returns the path of a copy in the user's cache folder. The first call
// downloads the package with npm, which runs none of its scripts.
func (f NPMFile) Fetch() (string, error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	folder := filepath.Join(root, "biscuit-bench", f.Package+"-"+f.Version)
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return "", err
	}
	return cache.Dir(folder).File(filepath.Base(f.Path), f.download)
}

func (f NPMFile) download(path string) (err error) {
	pack := exec.Command("npm", "pack", "--ignore-scripts", "--loglevel=error", f.Package+"@"+f.Version)
	var complaint strings.Builder
	pack.Dir, pack.Stderr = filepath.Dir(path), &complaint
	name, err := pack.Output()
	if err != nil {
		return fmt.Errorf("%w: %s: %w: %s", ErrMissing, pack, err, &complaint)
	}
	archive, err := os.Open(filepath.Join(pack.Dir, strings.TrimSpace(string(name))))
	if err != nil {
		return err
	}
	defer closing.Into(&err, archive)
	contents, err := findInArchive(archive, "package/"+f.Path)
	if err != nil {
		return fmt.Errorf("looking for %s in %s: %w", f.Path, f.Package, err)
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer closing.Into(&err, file)
	_, err = io.Copy(file, contents)
	return err
}

func findInArchive(archive io.Reader, name string) (io.Reader, error) {
	unzipped, err := gzip.NewReader(archive)
	if err != nil {
		return nil, err
	}
	for files := tar.NewReader(unzipped); ; {
		header, err := files.Next()
		if err != nil || header.Name == name {
			return files, err
		}
	}
}
