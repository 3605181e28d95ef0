package sandbox

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	usersPath    = "/scim/v2/Users"
	maxBodyBytes = 4 << 20
)

var filterPattern = regexp.MustCompile(`^userName eq "([^"\\]*)"$`)

// call is a request, read in full.
type call struct {
	method string
	header http.Header
	path   string
	query  string
	id     string
	body   []byte

	hasFilter bool   // the query has a well-formed filter
	searched  string // the address in that filter
}

func readCall(r *http.Request) call {
	body, _ := io.ReadAll(io.LimitReader(r.Body, maxBodyBytes)) // a cut body is refused as bad JSON
	c := call{method: r.Method, header: r.Header, path: r.URL.Path, query: r.URL.RawQuery, body: body}
	if match := filterPattern.FindStringSubmatch(r.URL.Query().Get("filter")); match != nil {
		c.hasFilter = true
		c.searched = match[1]
	}
	if id, ok := strings.CutPrefix(r.URL.Path, usersPath+"/"); ok {
		c.id = id
	}
	return c
}

func (s *Server) indexOfID(id string) int {
	if id == "" {
		return -1
	}
	return slices.IndexFunc(s.company.Users, func(user perm.User) bool { return user.ID == id })
}

// subjectOf returns the address that a request is about, or "".
func (s *Server) subjectOf(c call) string {
	if c.hasFilter {
		return c.searched
	}
	if i := s.indexOfID(c.id); i >= 0 {
		return s.company.Users[i].UserName
	}
	var body struct {
		UserName string `json:"userName"`
	}
	_ = json.Unmarshal(c.body, &body) // a body that is not JSON names nobody
	return body.UserName
}

func (s *Server) route(w http.ResponseWriter, c call) {
	i := s.indexOfID(c.id)
	switch {
	case c.header.Get("Content-Type") != "application/json":
		writeError(w, http.StatusBadRequest, "Content-Type must be application/json")
	case c.path == usersPath && c.method == http.MethodGet:
		s.search(w, c)
	case c.path == usersPath && c.method == http.MethodPost:
		s.create(w, c)
	case i < 0:
		writeError(w, http.StatusNotFound, "User not found")
	case c.method == http.MethodGet:
		writeJSON(w, http.StatusOK, s.company.reply(s.company.Users[i]))
	case c.method == http.MethodPut:
		s.replace(w, c, i)
	case c.method == http.MethodDelete:
		s.remove(w, i)
	default:
		writeError(w, http.StatusMethodNotAllowed, "Method not allowed")
	}
}

// status returns the status of a success: the given one, or 200 as on Braze's older pages.
func (s *Server) status(newer int) int {
	if s.company.Behaviour.OlderReplies {
		return http.StatusOK
	}
	return newer
}

func (s *Server) search(w http.ResponseWriter, c call) {
	if c.query == "" && s.company.Behaviour.ListUsers {
		s.writeList(w, s.company.Users)
		return
	}
	if !c.hasFilter {
		writeError(w, http.StatusBadRequest, "Request is unparsable, syntactically incorrect, or violates schema.")
		return
	}
	if s.byAddress == nil {
		s.byAddress = map[string][]int{}
		for i, user := range s.company.Users {
			s.byAddress[address.Key(user.UserName)] = append(s.byAddress[address.Key(user.UserName)], i)
		}
	}
	behaviour := s.company.Behaviour
	var found []perm.User
	for _, i := range s.byAddress[address.Key(c.searched)] {
		user := s.company.Users[i]
		switch {
		case s.lagging[user.ID] > 0:
			s.lagging[user.ID]--
		case behaviour.CaseSensitiveSearch && user.UserName != c.searched:
		case behaviour.SearchHidesSuspended && s.company.isSuspended(user):
		default:
			found = append(found, user)
		}
	}
	s.writeList(w, found)
}

func (s *Server) writeList(w http.ResponseWriter, users []perm.User) {
	var found []object
	for _, user := range users {
		found = append(found, s.company.reply(user))
	}
	list := object{"schemas": raw([]string{listSchema}), "totalResults": raw(len(found))}
	putList(list, "Resources", found, s.company.Behaviour)
	writeJSON(w, http.StatusOK, list)
}

func (s *Server) create(w http.ResponseWriter, c call) {
	behaviour := s.company.Behaviour
	user, err := s.company.accept(c.body, nil)
	if err == nil && !address.Valid(user.UserName) {
		err = fmt.Errorf("userName %q is not an email address", user.UserName)
	}
	if err != nil {
		writeError(w, http.StatusBadRequest, err.Error())
		return
	}
	sameAddress := func(other perm.User) bool { return strings.EqualFold(other.UserName, user.UserName) }
	if address.Matches(s.company.OtherCompanies, user.UserName) || slices.ContainsFunc(s.company.Users, sameAddress) {
		writeError(w, http.StatusConflict, "User already exists in the database.")
		return
	}
	user.ID, user.LastSignInAt = newID(), "N/A"
	user.CreatedAt = perm.Timestamp(time.Now().UTC().Format("2006 Jan 2, 3:04 PM"))
	s.lagging[user.ID] = behaviour.SearchLag
	if behaviour.LowercaseAddresses {
		user.UserName = strings.ToLower(user.UserName)
	}
	if behaviour.CreateAsAdmin && !user.Permissions.IsAdmin() {
		user.Permissions.Company = append(user.Permissions.Company, perm.Admin)
	}
	if len(user.Permissions.Workspaces) == 0 {
		user.Permissions.Workspaces = []perm.Workspace{{
			Name:        s.company.Workspaces[0].Name,
			Permissions: behaviour.DefaultWorkspaceGrants,
		}}
	}
	if s.commit(w, user.ID, append(slices.Clone(s.company.Users), user)) {
		writeJSON(w, s.status(http.StatusCreated), s.company.reply(user))
	}
}

func (s *Server) replace(w http.ResponseWriter, c call, i int) {
	user, err := s.company.accept(c.body, &s.company.Users[i])
	if err != nil {
		writeError(w, http.StatusBadRequest, err.Error())
		return
	}
	users := slices.Clone(s.company.Users)
	if !s.company.Behaviour.IgnorePut {
		users[i] = user
	}
	if s.commit(w, user.ID, users) {
		writeJSON(w, http.StatusOK, s.company.reply(user))
	}
}

func (s *Server) remove(w http.ResponseWriter, i int) {
	user := s.company.Users[i]
	users := slices.Clone(s.company.Users)
	if !s.company.Behaviour.IgnoreDelete {
		users = slices.Delete(users, i, i+1)
	}
	if s.company.Behaviour.DeletedStayTaken {
		s.company.OtherCompanies = append(slices.Clone(s.company.OtherCompanies), user.UserName)
	}
	if s.commit(w, user.ID, users) {
		w.WriteHeader(s.status(http.StatusNoContent))
	}
}

// commit saves the users to the file before it serves them, so that the file and the replies agree.
func (s *Server) commit(w http.ResponseWriter, changedID string, users []perm.User) bool {
	next := s.company
	next.Users = users
	if s.store != nil {
		delete(s.store.encoded, changedID)
		if err := s.store.save(next); err != nil {
			delete(s.store.encoded, changedID)
			writeError(w, http.StatusInternalServerError, err.Error())
			return false
		}
	}
	s.company, s.byAddress = next, nil
	return true
}

func newID() string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // never fails
	return fmt.Sprintf("%x-%x-%x-%x", id[:4], id[4:8], id[8:12], id[12:])
}
