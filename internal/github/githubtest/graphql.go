package githubtest

import (
	"cmp"
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Pull is what sets a pull request apart from the usual one, which "merger" squashed into main.
type Pull struct {
	Base, MergedBy string
	// MergeCommit is the last commit of a rebase merge.
	MergeCommit string
	// Broken makes GraphQL fail on its reviews, and on nothing else.
	Broken bool
	// Head and IsClosed are what a plan finds when it is about to comment.
	Head     string
	IsClosed bool
}

type object = map[string]any

var (
	commitField  = regexp.MustCompile(`(\w+): object\(oid: "(\w+)"\)`)
	reviewsField = regexp.MustCompile(`pullRequest\(number: (\d+)\).*after: "(\d+)"`)
)

// answerQuery knows the two queries that scim-sync sends. It checks nothing against GitHub's schema.
func (s *Server) answerQuery(w http.ResponseWriter, r request) {
	var sent struct {
		Query     string
		Variables map[string]string
	}
	_ = json.Unmarshal(r.payload, &sent) // an empty query finds no repository
	failure := s.QueryError
	if sent.Variables["owner"] != "acme" || sent.Variables["name"] != "access" {
		failure = "NOT_FOUND"
	}
	if failure != "" {
		_ = json.NewEncoder(w).Encode(object{"errors": []object{{"type": failure, "message": "Injected " + failure}}})
		return
	}
	fields := object{}
	var failures []object
	for _, match := range commitField.FindAllStringSubmatch(sent.Query, -1) {
		alias, commit := match[1], match[2]
		fields[alias] = s.commitObject(commit)
		if s.Pulls[s.Merged[commit]].Broken {
			path := []any{"repository", alias, "associatedPullRequests", "nodes", 1, "reviews"}
			failures = append(failures, object{"message": "Something went wrong", "path": path})
		}
	}
	if match := reviewsField.FindStringSubmatch(sent.Query); match != nil {
		number, _ := strconv.Atoi(match[1])
		after, _ := strconv.Atoi(match[2])
		fields["pullRequest"] = object{"reviews": s.reviewPage(number, after)}
	}
	_ = json.NewEncoder(w).Encode(object{"data": object{"repository": fields}, "errors": failures})
}

// commitObject always lists 99, which is not merged, and which a client must therefore pass over.
func (s *Server) commitObject(commit string) object {
	if slices.Contains(s.Unpushed, commit) {
		return nil
	}
	repository := object{
		"nameWithOwner": "acme/access", "isPrivate": !s.Public, "defaultBranchRef": object{"name": "main"},
	}
	pulls := []object{{"number": 99, "mergedAt": nil, "baseRefName": "main", "repository": repository}}
	if number, ok := s.Merged[commit]; ok {
		pull := s.Pulls[number]
		pulls = append(pulls, object{
			"number": number, "mergedAt": MergedAt, "baseRefName": cmp.Or(pull.Base, "main"), "headRefOid": "head",
			"mergeCommit": object{"oid": cmp.Or(pull.MergeCommit, commit)}, "repository": repository,
			"author": actor(Author{Login: "opener"}), "mergedBy": actor(Author{Login: cmp.Or(pull.MergedBy, "merger")}),
			"reviews": s.reviewPage(number, 0),
		})
	}
	return object{"repository": repository, "associatedPullRequests": object{"nodes": pulls}}
}

// reviewPage gives two reviews to a page, so that a client that reads only the first page fails.
func (s *Server) reviewPage(number, after int) object {
	if s.Pulls[number].Broken {
		return nil
	}
	all := s.Reviews[number]
	end := min(after+2, len(all))
	var nodes []object
	for _, review := range all[after:end] {
		nodes = append(nodes, object{
			"state": review.State, "submittedAt": review.SubmittedAt, "commit": object{"oid": review.Commit},
			"author":                    actor(review.User),
			"authorCanPushToRepository": review.User.Login != "" && s.Access[review.User.Login] == "",
		})
	}
	return object{"nodes": nodes, "pageInfo": object{"hasNextPage": end < len(all), "endCursor": strconv.Itoa(end)}}
}

// actor is null for a deleted account. GraphQL leaves "[bot]" off a bot's login.
func actor(author Author) object {
	if author.Login == "" {
		return nil
	}
	return object{"__typename": cmp.Or(author.Type, "User"), "login": strings.TrimSuffix(author.Login, "[bot]")}
}

func (s *Server) showAccess(w http.ResponseWriter, r request) {
	_ = json.NewEncoder(w).Encode(object{"permission": cmp.Or(s.Access[r.PathValue("login")], "write")})
}
