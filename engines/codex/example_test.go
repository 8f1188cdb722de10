package codex_test

import (
	"fmt"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/codex"
)

func ExampleFormat() {
	text, err := codex.Format([]byte("[ Serves  four. ]\n<Recipe  title=\"Soup\" id=recipe:soup/>"))
	if err != nil {
		fmt.Println(err)
	}
	fmt.Print(string(text))
	// Output:
	// [Serves four.]
	// <Recipe title="Soup" id=recipe:soup />
}

func ExampleFormat_refusal() {
	_, err := codex.Format([]byte("<Recipe>\n\t<Step />\n</Menu>\n"))
	fmt.Println(err)
	// Output: 3:1: ParseError: expected `</Recipe>`, found `</Menu>`
}

func ExampleNew() {
	src := []byte("<Recipe title=\"Soup\" id=recipe:soup />\n")
	result := engines.Check(codex.New(), src, engines.Options{Edition: codex.Edition1_0})
	for _, finding := range result.Findings {
		fmt.Printf("%d:%d: %s (%s)\n", finding.Line, finding.Column, finding.Message, finding.Rule)
	}
	fmt.Print(string(result.Fixed))
	// Output:
	// 1:9: Traits are sorted by name: `id` goes before `title` (codex/trait-order)
	// <Recipe id=recipe:soup title="Soup" />
}
