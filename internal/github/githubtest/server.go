// Package githubtest imitates, for tests, the part of GitHub's API that scim-sync uses. Start at New.
//
// To add an endpoint, give Server the state it needs, write a method in endpoints.go, and list it in routes.
// Faults, the token and permissions are checked for it here.
package githubtest

import (
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// Token is the only one that the server accepts.
const Token = "ghs_job-token"

// apiPath is that of GitHub Enterprise Server, so that a client that drops the path fails.
const apiPath = "/api/v3"

// Server holds the repository acme/access. While a request may be in flight, use its fields only inside With.
type Server struct {
	// Comments is indexed by ID, and Issues by number less FirstIssue.
	Comments []Post
	Issues   []Post
	// Merged gives the pull request of each commit. "opener" opened it, and its last commit is "head".
	Merged map[string]int
	// Reviews are those of each pull request.
	Reviews map[int][]Review
	// Pulls has the pull requests that are unusual.
	Pulls map[int]Pull
	// Access is "read" or "none" for those who cannot push today.
	Access map[string]string
	Public bool
	// Unpushed are the commits that GraphQL does not find.
	Unpushed []string
	// QueryError is the type of the error with which GraphQL answers every query.
	QueryError string
	// Locked holds the pull requests that take no new comment.
	Locked map[int]bool
	// Late holds the pull requests that are merged already, so that a comment on one comes after its merge.
	Late map[int]bool
	// Permissions, if set, are those of the running job.
	Permissions map[string]string
	Faults      []Fault
	// Settings holds the replies about the repository's settings. See SetUp.
	Settings map[string]string
	// Requests counts the requests so far, and NotGET those to any path with another method than GET.
	Requests, NotGET int

	url string
	mu  sync.Mutex
}

// Fault fails the next few requests whose method and path contain Match.
type Fault struct {
	Match         string
	Status, Times int
	// RetryAfter is in seconds.
	RetryAfter int
	// Message replaces the usual one in the reply.
	Message string
	// Body replaces the whole reply.
	Body string
	// AfterWrite carries the request out, and loses only its reply.
	AfterWrite bool
}

// New starts a server on loopback, until the test ends.
func New(t interface{ Cleanup(func()) }) *Server {
	s := &Server{Merged: map[string]int{}, Locked: map[int]bool{}, Late: map[int]bool{}}
	mux := http.NewServeMux()
	for _, route := range s.routes() {
		pattern := route.method + " " + path.Join(apiPath, "repos/acme/access", route.path)
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { s.handle(w, r, route) })
	}
	mux.HandleFunc("POST /api/graphql", func(w http.ResponseWriter, r *http.Request) {
		s.handle(w, r, route{permission: "pull-requests", serve: s.answerQuery})
	})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet {
			s.With(func() { s.NotGET++ })
		}
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	s.url = server.URL + apiPath
	return s
}

// With runs use while no request is served.
func (s *Server) With(use func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	use()
}

// Variables returns those that lead a job to this server. The token is not among them.
func (s *Server) Variables() map[string]string {
	return map[string]string{
		"GITHUB_API_URL":    s.url,
		"GITHUB_SERVER_URL": "https://github.example",
		"GITHUB_REPOSITORY": "acme/access",
		"GITHUB_RUN_ID":     "42",
	}
}

// request is what an endpoint gets.
type request struct {
	*http.Request
	// number is the {n} of the path.
	number int
	// payload is the JSON that was sent.
	payload []byte
}

// post reads the payload as a comment or an issue.
func (r request) post() Post {
	var sent Post
	_ = json.Unmarshal(r.payload, &sent) // a GET has none
	return sent
}

func (s *Server) handle(w http.ResponseWriter, raw *http.Request, route route) {
	r := request{Request: raw}
	r.number, _ = strconv.Atoi(raw.PathValue("n"))
	r.payload, _ = io.ReadAll(raw.Body)

	s.mu.Lock()
	defer s.mu.Unlock()
	s.Requests++
	fault := s.takeFault(r)
	switch {
	case fault.Body != "":
		_, _ = io.WriteString(w, fault.Body)
	case fault.Status != 0:
		if fault.AfterWrite {
			route.serve(httptest.NewRecorder(), r)
		}
		if fault.RetryAfter > 0 {
			w.Header().Set("Retry-After", strconv.Itoa(fault.RetryAfter))
		}
		refuse(w, fault.Status, cmp.Or(fault.Message, "Injected fault"))
	case r.Method == http.MethodPost && s.Locked[r.number]:
		refuse(w, http.StatusForbidden, "Unable to create comment because issue is locked.")
	case !s.allows(r, route.permission):
		refuse(w, http.StatusForbidden, "Resource not accessible by integration")
	case utf8.RuneCountInString(r.post().Body) > 65536:
		refuse(w, http.StatusUnprocessableEntity, "Body is too long")
	default:
		route.serve(w, r)
	}
}

func (s *Server) takeFault(r request) Fault {
	for i, fault := range s.Faults {
		if fault.Times > 0 && strings.Contains(r.Method+" "+r.URL.Path, fault.Match) {
			s.Faults[i].Times--
			return fault
		}
	}
	return Fault{}
}

func (s *Server) allows(r request, permission string) bool {
	if r.Header.Get("Authorization") != "Bearer "+Token {
		return false
	}
	if r.number >= FirstIssue {
		permission = "issues" // issues and pull requests share the endpoints for comments
	}
	return s.Permissions == nil || s.Permissions[permission] == "write"
}

func refuse(w http.ResponseWriter, status int, message string) {
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]string{"message": message})
}
