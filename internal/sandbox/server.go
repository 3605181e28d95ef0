package sandbox

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/scim-sync/scim-sync/pkg/scim"
)

// Origin is the service origin that every sandbox expects.
const Origin = "https://sandbox.invalid"

const defaultQuota = 5000

// Server answers SCIM requests for one company.
type Server struct {
	// Token is made up anew for each server, so that no other local program can use it.
	Token string

	mu       sync.Mutex
	company  Company
	store    *store
	requests []Request
	matched  []int // how often each fault has matched
	// lagging holds, by ID, how many more searches will miss an account.
	lagging map[string]int
	// byAddress indexes the users for searches. It is nil after any change.
	byAddress map[string][]int
}

// Request is one request that passed the token check.
type Request struct {
	Method   string
	UserName string
}

// New serves a company from memory.
func New(company Company) *Server {
	return &Server{Token: "sandbox-" + rand.Text(), company: company, lagging: map[string]int{}}
}

// Open serves the company in a file, which starts as the sample if it is missing.
// Each write is saved before it is answered, and edits to the file are picked up.
func Open(path string) (*Server, error) {
	server := New(Company{})
	server.store = &store{path: path}
	return server, server.refresh()
}

// Serve serves the company in a file until stop is called. It returns config with the URL, origin and token to use.
func Serve(path string, config scim.Config) (_ scim.Config, stop func(), err error) {
	server, err := Open(path)
	if err != nil {
		return config, nil, err
	}
	config.Origin, config.Token = Origin, server.Token
	config.URL, stop, err = server.Listen()
	return config, stop, err
}

// Listen serves on a loopback port until stop is called.
func (s *Server) Listen() (url string, stop func(), err error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", nil, fmt.Errorf("cannot start the sandbox: %w", err)
	}
	server := &http.Server{Handler: s, ReadHeaderTimeout: time.Minute}
	go func() { _ = server.Serve(listener) }() // returns only when stopped
	return "http://" + listener.Addr().String(), func() { _ = server.Close() }, nil
}

// Edit changes or reads the company, as someone in the dashboard would.
func (s *Server) Edit(edit func(*Company)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	edit(&s.company)
	s.byAddress = nil
	if s.store != nil {
		s.store.encoded = nil
	}
}

// SetFaults replaces the faults and starts their counts again.
func (s *Server) SetFaults(faults ...Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.company.Faults, s.matched = faults, nil
}

// Requests returns the requests so far, in the order they came.
func (s *Server) Requests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.requests)
}

func (s *Server) refresh() error {
	if s.store == nil {
		return nil
	}
	company, err := s.store.load()
	if company != nil {
		s.company, s.byAddress = *company, nil
	}
	return err
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	call := readCall(r)
	// The reply is built under the lock and sent outside it, where a fault may take its time.
	reply := httptest.NewRecorder()
	if fault := s.answer(reply, call); fault != nil {
		fault.disturb(w, r)
		return
	}
	for key, values := range reply.Header() {
		w.Header()[key] = values
	}
	w.WriteHeader(reply.Code)
	_, _ = w.Write(reply.Body.Bytes()) // the client may have gone
}

// answer writes the reply to w. If it returns a fault, the fault is sent in place of that reply.
func (s *Server) answer(w http.ResponseWriter, call call) *Fault {
	s.mu.Lock()
	defer s.mu.Unlock()
	rightToken := call.header.Get("Authorization") == "Bearer "+s.Token
	rightOrigin := call.header.Get("X-Request-Origin") == Origin
	if rightToken && !rightOrigin && s.company.Behaviour.ForbidWrongOrigin {
		writeError(w, http.StatusForbidden, "Invalid origin")
		return nil
	}
	if !rightToken || !rightOrigin {
		writeError(w, http.StatusUnauthorized, "Invalid SCIM token or origin")
		return nil
	}
	if err := s.refresh(); err != nil {
		writeError(w, http.StatusConflict, err.Error())
		return nil
	}
	request := Request{Method: call.method, UserName: s.subjectOf(call)}
	s.requests = append(s.requests, request)

	quota := cmp.Or(s.company.Quota, defaultQuota)
	if !s.company.Behaviour.NoRateLimitHeaders {
		const day = 24 * time.Hour
		w.Header().Set("X-Ratelimit-Limit", strconv.Itoa(quota))
		w.Header().Set("X-Ratelimit-Remaining", strconv.Itoa(max(0, quota-len(s.requests))))
		// The next midnight in UTC that is at least a minute away.
		reset := time.Now().Add(time.Minute).Truncate(day).Add(day)
		w.Header().Set("X-Ratelimit-Reset", strconv.FormatInt(reset.Unix(), 10))
	}
	if len(s.requests) > quota {
		writeError(w, http.StatusTooManyRequests, "Rate limit exceeded")
		return nil
	}
	fault := s.faultFor(request)
	switch {
	case fault == nil || fault.AfterWrite:
		s.route(w, call)
	case fault.Kind == StatusFault:
		fault.writeStatus(w)
		return nil
	}
	return fault
}
