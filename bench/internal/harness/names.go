package harness

import "fmt"

// Names returns the name of each item.
func Names[T fmt.Stringer](items []T) []string {
	list := make([]string, len(items))
	for i, item := range items {
		list[i] = item.String()
	}
	return list
}
