package toon_test

import (
	"fmt"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/toon"
)

func ExampleFormat() {
	text, err := toon.Format([]byte(`users[2]:
  - id: 9007199254740993
    name: "Ada"
  - name: Bob
    id: 2.0
`))
	fmt.Print(string(text), err)
	// Output:
	// users[2]{id,name}:
	//   9007199254740993,Ada
	//   2,Bob
	// <nil>
}

func ExampleNew() {
	engine := toon.New(toon.Options{Delimiter: toon.Pipe})
	result := engines.Check(engine, []byte("tags[2]: a,b\nnone[0|]:\n"), engines.Options{Edition: toon.Edition4})
	for _, finding := range result.Findings {
		fmt.Println(finding.Line, finding.Rule)
	}
	fmt.Print(string(result.Fixed))
	// Output:
	// 1 toon/delimiter
	// 2 toon/empty-array
	// tags[2|]: a|b
	// none: []
}
