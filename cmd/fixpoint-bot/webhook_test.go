package main

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha1"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/action/bot/bottest"
	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

func TestABadDeliveryChangesNothing(t *testing.T) {
	s := running(t, "mode: fix\n")
	pull := untidyPull(s.repo, "topic")
	good, push := pull.Event("opened"), s.repo.PushEvent("topic")
	signed := func(name, body string) *http.Request {
		return s.bot.Webhook(githubtest.Event{Name: name, Payload: []byte(body), Delivery: good.Delivery})
	}
	altered := func(alter func(*http.Request)) *http.Request {
		request := s.bot.Webhook(good)
		alter(request)
		return request
	}
	replaced := func(event githubtest.Event, old, with string) *http.Request {
		return signed(event.Name, strings.ReplaceAll(string(event.Payload), old, with))
	}
	huge := string(good.Payload) + strings.Repeat(" ", 25<<20)
	announced, chunked := signed(good.Name, huge), signed(good.Name, huge)
	announced.Header.Set("Expect", "100-continue")
	chunked.ContentLength = -1
	chunked.Body = io.NopCloser(strings.NewReader(huge[:25<<20+1]))

	s.gh.ResetCalls()
	for name, c := range map[string]struct {
		request *http.Request
		status  int
	}{
		"no signature":    {altered(func(r *http.Request) { r.Header.Del("X-Hub-Signature-256") }), 401},
		"empty signature": {altered(func(r *http.Request) { r.Header.Set("X-Hub-Signature-256", "sha256=") }), 401},
		"wrong secret":    {good.Webhook(s.bot.URL+"/webhook", "another"), 401},
		"empty secret":    {good.Webhook(s.bot.URL+"/webhook", ""), 401},
		"SHA-1 only": {altered(func(r *http.Request) {
			mac := hmac.New(sha1.New, []byte(bottest.Secret))
			mac.Write(good.Payload)
			r.Header.Del("X-Hub-Signature-256")
			r.Header.Set("X-Hub-Signature", fmt.Sprintf("sha1=%x", mac.Sum(nil)))
		}), 401},
		"changed body": {altered(func(r *http.Request) {
			r.Body = io.NopCloser(bytes.NewReader(bytes.Replace(good.Payload, []byte("topic"), []byte("other"), 1)))
		}), 401},
		"large and unsigned":  {githubtest.Event{Name: good.Name, Payload: []byte(huge[:1<<20])}.Webhook(s.bot.URL+"/webhook", "another"), 401},
		"oversized":           {announced, 413},
		"oversized in chunks": {chunked, 413},
		"cut short":           {signed(good.Name, string(good.Payload[:100])), 400},
		"empty":               {signed(good.Name, ""), 400},
		"null":                {signed(good.Name, "null"), 400},
		"a list":              {signed(good.Name, "[]"), 400},
		"no event":            {signed("", string(good.Payload)), 400},
		"no pull request":     {replaced(good, `"pull_request"`, `"other"`), 400},
		"no installation":     {replaced(good, `"installation"`, `"other"`), 400},
		"a path for a name":   {replaced(good, `"acme/widgets"`, `"acme/../widgets"`), 400},
		"no commit id":        {replaced(push, push.SHA, "HEAD"), 400},
		"a ping, not JSON":    {signed("ping", "zen"), 400},
		"a ping":              {signed("ping", `{"zen": "Yes."}`), 200},
		"a label":             {s.bot.Webhook(pull.Event("labeled")), 200},
		"not a POST":          {altered(func(r *http.Request) { r.Method = http.MethodPut }), 405},
	} {
		if status, body, err := bottest.Send(c.request); status != c.status {
			t.Errorf("%s: got %d %q (%v), want %d", name, status, body, err, c.status)
		}
	}
	s.settle()
	if calls := s.gh.Calls(); len(calls) > 0 {
		t.Errorf("the bot called %v", calls)
	}
	s.wantMetric(`fixpoint_deliveries_total{result="queued"}`, 0)
	s.wantMetric(`fixpoint_deliveries_total{result="unsigned"}`, 7)

	good.Payload = []byte(huge[:25<<20]) // the largest that GitHub sends
	s.settle(good)
	s.wantFixed(pull)
	if left, err := os.ReadDir(filepath.Join(s.setup.DataDir(), "spool")); len(left) > 0 || err != nil {
		t.Errorf("the spool holds %v (%v)", left, err)
	}
}

func TestNoAddressIsTakenFromAPayload(t *testing.T) {
	s := running(t, "")
	elsewhere := githubtest.New(t)
	pull := untidyPull(s.repo, "topic")
	event := pull.Event("opened")
	event.Payload = regexp.MustCompile(`(https?|git)://[^/"]+`).ReplaceAll(event.Payload, []byte(elsewhere.Endpoints().Server))
	s.settle(event)
	s.wantReviewed(pull)
	if calls := elsewhere.Calls(); len(calls) > 0 {
		t.Errorf("the bot followed the payload: %v", calls)
	}
}

func TestADeliveryThatCannotBeStoredIsNotAcknowledged(t *testing.T) {
	onEachDatabase(t, "", func(s *scene) {
		s.start()
		s.settle()
		wantHealth := func(want int) {
			if status, body, err := s.bot.Get("/healthz"); status != want {
				s.Errorf("/healthz gave %d %q (%v), want %d", status, body, err, want)
			}
		}
		wantHealth(http.StatusOK)
		pull := untidyPull(s.repo, "topic")
		event := pull.Event("opened")
		s.sql(`ALTER TABLE fixpoint_request RENAME TO away`)
		if status, _, err := bottest.Send(s.bot.Webhook(event)); status != http.StatusServiceUnavailable {
			s.Errorf("the answer was %d (%v)", status, err)
		}
		wantHealth(http.StatusServiceUnavailable)
		s.sql(`ALTER TABLE away RENAME TO fixpoint_request`)
		s.settle(event)
		s.wantReviewed(pull)
	})
}
