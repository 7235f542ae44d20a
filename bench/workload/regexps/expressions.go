package regexps

import "github.com/biscuitsql/biscuitsql/bench/internal/corpus"

// expressions has what people might look for in each corpus: words, choices, and
// shapes with no literal at all. Every engine reads them alike, but for \b.
var expressions = map[string][]string{
	kernelDocs: {
		`spin_lock_irqsave`,
		`(?i)dead(lock|line)`,
		`CONFIG_[A-Z0-9_]+_DEBUG`,
		`\b(kmalloc|kzalloc|vmalloc)\(`,
		`https?://[a-z.]+\.org/`,
		`^Copyright.*20[01][0-9]`,
		`(?i)memory.*barrier`,
		`0x[0-9a-f]{8}`,
		`\w+@\w+\.\w+`,
		`\d{4}-\d{2}-\d{2}`,
		`\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}`,
		`[A-Z]{12,}`,
	},
	corpus.Users.Name:     {`^(ch|sh)ai.*7$`, `(?i)bree[nrl]st`, `^[A-Z][a-z]{3}\d{3}$`, `[aeiou]{2}z[aeiou]{2}\d`},
	corpus.Countries.Name: {`(?i)republic of`, `^(North|South) `, `(stan|land)$`, `^[A-Z][a-z]{3}$`},
	corpus.Words.Name:     {`^un.*able$`, `(sch|ch)ungen$`, `^пере.*ння$`, `[aeiou]{4}`},
	corpus.Lines.Name:     {`^func \(\w+ \*\w+\) Close\(`, `(?i)todo|fixme`, `errors\.(Is|As)\(`, `[a-z]\[\d+:\d+\]`},
	corpus.IDs.Name:       {`dead|beef`, `^Name_00.*ff$`, `a[0-9]b[0-9]c`, `[a-f]{12}`},
}
