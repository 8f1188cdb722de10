package githubtest

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"sync"
)

// loadExamples returns GitHub's example payloads by event name, if
// FIXPOINT_WEBHOOK_EXAMPLES names their index.
var loadExamples = sync.OnceValues(func() (map[string][]json.RawMessage, error) {
	path := os.Getenv("FIXPOINT_WEBHOOK_EXAMPLES")
	if path == "" {
		return nil, nil
	}
	var index []struct {
		Name     string
		Examples []json.RawMessage
	}
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &index)
	}
	if err != nil {
		return nil, fmt.Errorf("load the webhook examples %s: %w", path, err)
	}
	examples := map[string][]json.RawMessage{}
	for _, event := range index {
		examples[event.Name] = event.Examples
	}
	examples["pull_request_target"] = examples["pull_request"]
	return examples, nil
})

// payload lays the scenario's values over an example of the event.
func (s *Server) payload(name string, ours object) []byte {
	base := s.example(name, ours["action"])
	delete(base, "installation") // only an installed App is told of one
	delete(base, "organization") // accounts here are people
	text, err := json.Marshal(overlay(base, ours))
	s.must(err)
	return text
}

// example prefers one with the same action. Its addresses are turned to this
// server, so that nothing in a test leads to github.com.
func (s *Server) example(name string, action any) map[string]any {
	examples, err := loadExamples()
	s.must(err)
	if len(examples[name]) == 0 {
		return map[string]any{}
	}
	chosen := examples[name][0]
	for _, text := range examples[name] {
		var example struct{ Action any }
		if s.must(json.Unmarshal(text, &example)); example.Action == action {
			chosen = text
			break
		}
	}
	local := strings.NewReplacer("https://api.github.com", s.Endpoints().API, "https://github.com", s.http.URL)
	var example map[string]any
	s.must(json.Unmarshal([]byte(local.Replace(string(chosen))), &example))
	return example
}

// overlay merges objects key by key. Anything else in ours replaces what base has.
func overlay(base map[string]any, ours object) map[string]any {
	for key, value := range ours {
		below, belowIsObject := base[key].(map[string]any)
		if above, isObject := value.(object); isObject && belowIsObject {
			value = overlay(below, above)
		}
		base[key] = value
	}
	return base
}
