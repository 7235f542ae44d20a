//go:build cgo

package driver

import (
	"fmt"
	"math"
	"net/url"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/language"
)

type options struct {
	params      url.Values
	memoryLimit int
	locale      language.Tag
}

// parseDSN reads our options. go-sqlite3 ignores them, and reports its own faults.
func parseDSN(dsn string) (o options, err error) {
	if i := strings.IndexByte(dsn, '?'); i >= 1 {
		o.params, _ = url.ParseQuery(dsn[i+1:])
	}
	if limit := o.params.Get("_biscuit_memory_limit"); limit != "" {
		if o.memoryLimit, err = parseSize(limit); err != nil {
			return o, err
		}
	}
	if locale := o.params.Get("_ilike_locale"); locale != "" {
		if o.locale, err = language.Parse(locale); err != nil {
			return o, fmt.Errorf("invalid _ilike_locale %q: want a language tag such as tr: %w", locale, err)
		}
	}
	return o, nil
}

var sizeSyntax = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$`)

// parseSize counts in powers of 1024, as PostgreSQL does.
func parseSize(text string) (int, error) {
	parts := sizeSyntax.FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return 0, fmt.Errorf("invalid _biscuit_memory_limit %q: want a size such as 512MB", text)
	}
	size, _ := strconv.ParseFloat(parts[1], 64) // Out of range gives infinity.
	if parts[2] != "" {
		size = math.Ldexp(size, 10*(1+strings.Index("KMGT", parts[2])))
	}
	return int(min(math.Ceil(size), math.MaxInt/2)), nil
}

// readerDSN names a file for reading in the background. It keeps the options that
// say how to reach the file, and none that would change it.
func (o options) readerDSN(file string) string {
	params := url.Values{"mode": {"ro"}, "cache": {"private"}, "_busy_timeout": {"20"}, "_mutex": {"no"}}
	for name, values := range o.params {
		if name == "vfs" || name == "immutable" || name == "nolock" || strings.HasPrefix(name, "_auth_") {
			params[name] = values
		}
	}
	path := "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")
	return "file:" + (&url.URL{Path: path}).EscapedPath() + "?" + params.Encode()
}
