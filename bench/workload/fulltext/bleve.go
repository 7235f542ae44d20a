package fulltext

import (
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/analysis/analyzer/simple"
	"github.com/blevesearch/bleve/v2/search/query"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// runBleve has it keep positions, and nothing else that it need not.
func (c *contest) runBleve() (err error) {
	folder, err := c.NewFolder()
	if err != nil {
		return err
	}
	field, mapping := bleve.NewTextFieldMapping(), bleve.NewIndexMapping()
	field.Analyzer, field.Store, field.IncludeInAll, field.DocValues = simple.Name, false, false, false
	mapping.DefaultMapping.AddFieldMappingsAt("body", field)
	mapping.DefaultField, mapping.ScoringModel = "body", "bm25"
	index, err := bleve.New(filepath.Join(folder, bleveName), mapping)
	if err != nil {
		return err
	}
	defer closing.Into(&err, index)
	build, err := clock.Work(func() error { return c.fillBleve(index) })
	if err != nil {
		return err
	}
	awaitMerges(index)
	c.costs[bleveName] = cost{sizeOf(folder), build}
	return c.timeLibrary(bleveName, func(text string) (time.Duration, int, error) {
		began := time.Now()
		result, err := index.Search(bleve.NewSearchRequest(bleveQuery(text)))
		if err != nil {
			return 0, 0, err
		}
		return time.Since(began), len(result.Hits), nil
	})
}

func (c *contest) fillBleve(index bleve.Index) error {
	const batchSize = 20_000
	for from := 0; from < len(c.texts); from += batchSize {
		batch := index.NewBatch()
		for i, text := range c.texts[from:min(from+batchSize, len(c.texts))] {
			if err := batch.Index(strconv.Itoa(from+i), map[string]string{"body": text}); err != nil {
				return err
			}
		}
		if err := index.Batch(batch); err != nil {
			return err
		}
	}
	return nil
}

// awaitMerges returns when its background has caught up, or has had a minute for that.
func awaitMerges(index bleve.Index) {
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(50 * time.Millisecond) {
		stats, _ := index.StatsMap()["index"].(map[string]any)
		if stats["LastMergedEpoch"] == stats["CurRootEpoch"] {
			return
		}
	}
}

func bleveQuery(text string) query.Query {
	if strings.HasPrefix(text, `"`) {
		return bleve.NewPhraseQuery(strings.Fields(strings.Trim(text, `"`)), "body")
	}
	var words []query.Query
	for word := range strings.FieldsSeq(text) {
		words = append(words, bleve.NewTermQuery(word))
	}
	if len(words) == 1 {
		return words[0]
	}
	return bleve.NewConjunctionQuery(words...)
}

// sizeOf passes over the files that a merge removes meanwhile.
func sizeOf(folder string) (bytes int64) {
	_ = filepath.Walk(folder, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			bytes += info.Size()
		}
		return nil
	})
	return bytes
}
