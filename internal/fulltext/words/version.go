package words

import (
	"runtime/debug"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// revision counts the changes to this package that gave some text other terms.
const revision = "1"

const (
	stemmerModule = "github.com/blevesearch/snowballstem"
	// stemmerRequired is go.mod's version, for a program that does not record its own.
	stemmerRequired = "v0.9.0"
)

// Version names all that decides a text's terms. An index that was made under another
// version may lack terms that a search now looks for.
func (l *Language) Version() string {
	version := l.Name + " " + revision + " unicode " + unicode.Version + " " + norm.Version
	if l.Stems() {
		version += " snowball " + stemmerVersion()
	}
	return version
}

// stemmerVersion asks the program, whose own go.mod may select a later one.
var stemmerVersion = sync.OnceValue(func() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return stemmerRequired
	}
	for _, module := range info.Deps {
		switch {
		case module.Path != stemmerModule:
		case module.Replace != nil:
			return module.Replace.Path + "@" + module.Replace.Version
		default:
			return module.Version
		}
	}
	return stemmerRequired
})
