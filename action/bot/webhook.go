package bot

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"time"
)

const (
	maxBody = 25 << 20 // GitHub sends nothing larger
	// A body must be held before its signature can be judged, so few may be large at once.
	smallBody   = 256 << 10
	largeBodies = 2
	// storeTimeout is inside the ten seconds that GitHub waits for an answer.
	storeTimeout = 8 * time.Second
)

var plainHeader = regexp.MustCompile(`^[\w.-]{1,64}$`)

// A verdict is the answer to a delivery. Its name labels a metric.
type verdict struct {
	name   string
	status int
}

var (
	queued      = verdict{"queued", http.StatusAccepted}
	ignored     = verdict{"ignored", http.StatusOK}
	unsigned    = verdict{"unsigned", http.StatusUnauthorized}
	malformed   = verdict{"malformed", http.StatusBadRequest}
	oversized   = verdict{"oversized", http.StatusRequestEntityTooLarge}
	unavailable = verdict{"unavailable", http.StatusServiceUnavailable}
)

var (
	errSignature = errors.New("X-Hub-Signature-256 is missing, or was not made with this bot's webhook secret")
	errOversized = fmt.Errorf("the body is larger than %d MiB", maxBody>>20)
	errCrowded   = errors.New("too many large bodies are being read")
)

type webhook struct {
	*bot
	intake *intake
	large  chan struct{}
}

func newWebhook(b *bot) webhook {
	return webhook{bot: b, intake: &intake{queue: b.queue}, large: make(chan struct{}, largeBodies)}
}

func (h webhook) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	event, delivery := r.Header.Get("X-GitHub-Event"), r.Header.Get("X-GitHub-Delivery")
	if !plainHeader.MatchString(event) {
		event = ""
	}
	if !plainHeader.MatchString(delivery) {
		delivery = rand.Text()
	}
	answer, err := h.receive(r, event, delivery)
	h.metrics.deliveries.WithLabelValues(answer.name).Inc()
	log, text := h.Log.With("delivery", delivery, "event", event, "result", answer.name), answer.name
	switch {
	case answer == unavailable:
		log.Error("delivery not stored", "error", err)
		text = "the delivery was not stored; send it again"
	case err != nil:
		log.Warn("delivery refused", "error", err)
		text = err.Error()
	default:
		log.Info("delivery")
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.WriteHeader(answer.status)
	fmt.Fprintln(w, text)
}

func (h webhook) receive(r *http.Request, event, delivery string) (verdict, error) {
	if r.ContentLength > maxBody {
		return oversized, errOversized
	}
	digits, found := strings.CutPrefix(r.Header.Get("X-Hub-Signature-256"), "sha256=")
	signature, err := hex.DecodeString(digits)
	if !found || err != nil || len(signature) != sha256.Size {
		return unsigned, errSignature
	}
	ctx, cancel := context.WithTimeout(r.Context(), storeTimeout)
	defer cancel()
	body, release, err := h.readBody(ctx, r)
	defer release()
	switch {
	case errors.Is(err, errOversized):
		return oversized, err
	case errors.Is(err, errCrowded):
		return unavailable, err
	case err != nil:
		return malformed, fmt.Errorf("reading the body: %w", err)
	}
	mac := hmac.New(sha256.New, []byte(h.WebhookSecret))
	mac.Write(body)
	if !hmac.Equal(signature, mac.Sum(nil)) {
		return unsigned, errSignature
	}
	requests, err := requestsOf(event, body, h.AppID)
	if err != nil {
		return malformed, err
	}
	if len(requests) == 0 {
		return ignored, nil
	}
	for i := range requests {
		requests[i].Delivery = delivery
	}
	if err := h.intake.store(requests); err != nil {
		return unavailable, err
	}
	return queued, nil
}

// readBody returns the body, and a function to call once that is no longer held.
func (h webhook) readBody(ctx context.Context, r *http.Request) (content []byte, release func(), err error) {
	var body bytes.Buffer
	if _, err := body.ReadFrom(io.LimitReader(r.Body, smallBody)); err != nil || body.Len() < smallBody {
		return body.Bytes(), func() {}, err
	}
	select {
	case h.large <- struct{}{}:
	case <-ctx.Done():
		return nil, func() {}, errCrowded
	}
	size := r.ContentLength
	if size < 0 {
		size = maxBody
	}
	body.Grow(int(size) + bytes.MinRead) // at once, since doubling would take three times the memory
	if _, err = body.ReadFrom(io.LimitReader(r.Body, maxBody-smallBody+1)); body.Len() > maxBody {
		err = errOversized
	}
	return body.Bytes(), func() { <-h.large }, err
}
