package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
)

// openInput opens a file, or standard input for "-". The size may be progress.Unknown.
func openInput(ctx context.Context, file string, stdin io.Reader) (input io.ReadCloser, size int64, err error) {
	if file == "-" {
		return cancellable(ctx, io.NopCloser(stdin)), progress.Unknown, nil
	}
	info, err := os.Stat(file)
	switch {
	case err != nil:
		return nil, 0, fmt.Errorf("%s: %w", file, errors.Unwrap(err))
	case info.IsDir():
		return nil, 0, fmt.Errorf("%s is a directory: name the files in it", file)
	}
	f, err := os.Open(file)
	if err != nil {
		return nil, 0, err
	}
	if info.Mode().IsRegular() {
		return f, info.Size(), nil
	}
	return cancellable(ctx, f), progress.Unknown, nil
}

// cancellable lets Ctrl-C end a read that waits for a pipe or a terminal.
func cancellable(ctx context.Context, input io.ReadCloser) io.ReadCloser {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(w, input)
		w.CloseWithError(errors.Join(err, input.Close()))
	}()
	return r
}

func inputName(file string) string {
	if file == "-" {
		return "standard input"
	}
	return file
}
