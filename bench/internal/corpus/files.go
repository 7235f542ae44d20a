package corpus

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
)

var (
	countryList = packagedFile{"/usr/share/iso-codes/json/iso_3166-1.json", "iso-codes"}
	englishList = packagedFile{"/usr/share/dict/american-english-insane", "wamerican-insane"}
	wordLists   = []packagedFile{
		englishList,
		{"/usr/share/dict/ngerman", "wngerman"},
		{"/usr/share/dict/french", "wfrench"},
		{"/usr/share/dict/ukrainian", "wukrainian"},
	}
)

func drawCountries(rng *rand.Rand, n int) ([]string, error) {
	data, err := countryList.read()
	if err != nil {
		return nil, err
	}
	var list struct {
		Countries []struct{ Name string } `json:"3166-1"`
	}
	if err := json.Unmarshal(data, &list); err != nil {
		return nil, fmt.Errorf("%s: %w", countryList.path, err)
	}
	var pool []string
	for _, country := range list.Countries {
		pool = append(pool, country.Name)
	}
	if len(pool) == 0 {
		return nil, fmt.Errorf("%s names no country", countryList.path)
	}
	return ChooseMany(rng, pool, n), nil
}

func drawWords(rng *rand.Rand, n int) ([]string, error) {
	var pool []string
	for _, list := range wordLists {
		data, err := list.read()
		if err != nil {
			return nil, err
		}
		before := len(pool)
		if pool = appendLines(pool, string(data), 1); len(pool) == before {
			return nil, fmt.Errorf("%s has no words", list.path)
		}
	}
	return sample(rng, pool, n), nil
}

func drawLines(rng *rand.Rand, n int) ([]string, error) {
	const minLineBytes = 12
	var pool []string
	err := eachGoFile(func(_, text string) { pool = appendLines(pool, text, minLineBytes) })
	if err != nil {
		return nil, err
	}
	return sample(rng, pool, n), nil
}
