package biscuit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/biscuit"
)

func Example() {
	ctx := context.Background()
	var builder biscuit.Builder
	for _, street := range []string{"Hauptstraße", "High Street", "BAHNHOFSTRASSE"} {
		builder.Add([]byte(street))
	}
	index, err := builder.Build(ctx)
	if err != nil {
		log.Fatal(err)
	}
	pattern, err := biscuit.Compile("%strasse", biscuit.Options{Syntax: biscuit.ILike})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(index.Search(ctx, pattern))
	fmt.Println(index.Without(roaring.BitmapOf(0)).Count(ctx, pattern))
	// Output:
	// {0,2} <nil>
	// 1 <nil>
}

func ExampleTarget() {
	ctx := context.Background()
	var builder biscuit.Builder
	for _, word := range []string{"receive", "recipe", "relieve", "deceiver"} {
		builder.Add([]byte(word))
	}
	index, err := builder.Build(ctx)
	if err != nil {
		log.Fatal(err)
	}
	target, err := biscuit.NewTarget("recieve", biscuit.DamerauLevenshtein)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(index.Search(ctx, target.Within(2)))
	fmt.Println(index.Nearest(ctx, target, nil, 1))
	// Output:
	// {0,1,2} <nil>
	// [{0 1} {2 1}] <nil>
}

func ExampleCompile_regexp() {
	pattern, err := biscuit.Compile(`(?i)dead(lock|line)`, biscuit.Options{Syntax: biscuit.Regexp})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(pattern.Match([]byte("Deadline exceeded")))
	// Output: true
}
