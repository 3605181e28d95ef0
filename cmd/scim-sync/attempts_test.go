package main

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheLogShowsEachAttemptThatTheJournalHas(t *testing.T) {
	t.Parallel()
	w := company(t, "gains", "leaves", "refused")
	w.declare("joins")
	w.write("gains.yaml", person("gains", "view_campaigns", "view_pii"))
	w.write("refused.yaml", person("refused", "view_campaigns", "view_tags"))
	w.remove("leaves.yaml")
	w.commit()
	w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		switch {
		case r.Method == http.MethodGet:
			next.ServeHTTP(rw, r)
		case strings.Contains(r.URL.Path, "refused"):
			rw.WriteHeader(http.StatusBadRequest)
		default:
			rw.WriteHeader(http.StatusBadGateway)
		}
	})
	journal := filepath.Join(w.root, "journal.jsonl")
	w.run(1, "apply", "--auto-approve", "--journal", journal)
	for name, kind := range map[string]string{"joins": "joined", "gains": "gained", "leaves": "left"} {
		w.run(0, "log", name+"@example.com", "--event", kind, "--journal", journal).has("attempted 20", "may or may not have made that write")
	}
	w.run(0, "log", "--event", "left", "--journal", journal, "--format", "csv").has(",unsure,,20")
	w.run(0, "log", "refused@example.com", "--journal", journal).has("that write failed")

	w.intercept.Store(nil)
	w.converge("--journal", journal)
	w.run(0, "log", "--event", "left", "--journal", journal).has("attempted 20", "reached Braze").lacks("no such write")
}
