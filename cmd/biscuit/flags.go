package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value   *T
	allowed []T
}

// newChoice makes the first word the default.
func newChoice[T ~string](value *T, allowed ...T) choice[T] {
	*value = allowed[0]
	return choice[T]{value, allowed}
}

func (c choice[T]) String() string { return string(*c.value) }

func (c choice[T]) Type() string {
	words := make([]string, len(c.allowed))
	for i, word := range c.allowed {
		words[i] = string(word)
	}
	return strings.Join(words, "|")
}

func (c choice[T]) Set(s string) error {
	if !slices.Contains(c.allowed, T(s)) {
		return fmt.Errorf("choose from %s", c.Type())
	}
	*c.value = T(s)
	return nil
}

// anyNumber of optional operands may follow the required ones.
const anyNumber = math.MaxInt32

// operands checks a command's arguments by name, so that the error says which one is missing.
func operands(optional int, required ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < len(required) {
			return fmt.Errorf("missing %s", strings.Join(required[len(args):], " and "))
		}
		if len(args)-len(required) > optional {
			return fmt.Errorf("unexpected argument %q: put quotes around one that has spaces", args[len(required)+optional])
		}
		return nil
	}
}
