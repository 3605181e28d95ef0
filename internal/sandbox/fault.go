package sandbox

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

// FaultKind is a way for a request to go wrong.
type FaultKind string

// The kinds of fault.
const (
	StatusFault FaultKind = "status" // a SCIM error
	HTMLFault   FaultKind = "html"   // a proxy's error page
	ResetFault  FaultKind = "reset"  // the connection is dropped
	HangFault   FaultKind = "hang"   // no reply ever comes
)

// Fault makes some requests fail. An empty Method or UserName matches any.
type Fault struct {
	Kind     FaultKind `json:"kind"`
	Method   string    `json:"method,omitempty"`
	UserName string    `json:"userName,omitempty"`
	// Skip lets that many matching requests through first. Times is how many then fail; zero means all.
	Skip  int `json:"skip,omitempty"`
	Times int `json:"times,omitempty"`
	// Status defaults to 503. RetryAfter is in seconds.
	Status     int `json:"status,omitempty"`
	RetryAfter int `json:"retryAfter,omitempty"`
	// AfterWrite carries the request out, and loses only its reply.
	AfterWrite bool `json:"afterWrite,omitempty"`
}

func (f Fault) check() error {
	if !slices.Contains([]FaultKind{StatusFault, HTMLFault, ResetFault, HangFault}, f.Kind) {
		return fmt.Errorf("the fault kind %q is not status, html, reset or hang", f.Kind)
	}
	if f.Status != 0 && (f.Status < 200 || f.Status > 599) {
		return fmt.Errorf("the fault status %d is not from 200 to 599", f.Status)
	}
	return nil
}

func (s *Server) faultFor(request Request) *Fault {
	for i, fault := range s.company.Faults {
		if i == len(s.matched) {
			s.matched = append(s.matched, 0)
		}
		if fault.Method != "" && !strings.EqualFold(fault.Method, request.Method) ||
			fault.UserName != "" && !strings.EqualFold(fault.UserName, request.UserName) {
			continue
		}
		s.matched[i]++
		if n := s.matched[i] - fault.Skip; n > 0 && (fault.Times == 0 || n <= fault.Times) {
			return &fault
		}
	}
	return nil
}

func (f Fault) status() int { return cmp.Or(f.Status, http.StatusServiceUnavailable) }

func (f Fault) writeStatus(w http.ResponseWriter) {
	if f.RetryAfter > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(f.RetryAfter))
	}
	writeError(w, f.status(), "Injected fault")
}

// disturb answers in place of the real reply.
func (f Fault) disturb(w http.ResponseWriter, r *http.Request) {
	switch f.Kind {
	case StatusFault:
		f.writeStatus(w)
	case HTMLFault:
		w.Header().Set("Content-Type", "text/html")
		w.WriteHeader(f.status())
		_, _ = io.WriteString(w, "<html><body><h1>Something went wrong</h1></body></html>")
	case HangFault:
		<-r.Context().Done()
		panic(http.ErrAbortHandler)
	case ResetFault:
		panic(http.ErrAbortHandler)
	}
}
