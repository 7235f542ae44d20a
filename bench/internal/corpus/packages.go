package corpus

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
)

// A Package is one of Debian's.
type Package struct {
	Name          string
	Tags, Depends []string
}

// TaggedPackages returns those in apt's list that have tags, by name.
func TaggedPackages() (packages []Package, err error) {
	list, err := exec.Command("apt-cache", "dumpavail").Output()
	if err != nil {
		return nil, fmt.Errorf("%w: apt-cache: %w", ErrMissing, err)
	}
	for stanza := range strings.SplitSeq(strings.ReplaceAll(string(list), "\n ", " "), "\n\n") {
		fields := map[string]string{}
		for line := range strings.Lines(stanza) {
			name, text, _ := strings.Cut(line, ":")
			fields[name] = strings.TrimSpace(text)
		}
		if fields["Tag"] != "" {
			packages = append(packages, Package{fields["Package"], namesIn(fields["Tag"]), namesIn(fields["Depends"])})
		}
	}
	if packages == nil {
		return nil, fmt.Errorf("%w: apt's list has no tags (on Debian: apt-get update)", ErrMissing)
	}
	slices.SortStableFunc(packages, func(a, b Package) int { return strings.Compare(a.Name, b.Name) })
	return packages, nil
}

// namesIn reads a list such as "a (>= 1), b | c", and leaves out versions and repeats.
func namesIn(list string) []string {
	names := []string{}
	for item := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' || r == '|' }) {
		if name, _, _ := strings.Cut(strings.TrimSpace(item), " "); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
