import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { getResponse } from 'mockloom'
import { fromJsonDb } from 'mockloom/json-server'
import { install } from '../../../scripts/install.mjs'
import { nodePath } from '../../../scripts/node-majors.mjs'

const db = {
  posts: [
    { id: '1', title: 'Alpha one', views: 10, tags: ['a', 'b'], author: { name: 'x' }, editor: null, draft: true },
    { id: '2', title: 'beta', views: 9, tags: ['b'], author: { name: 'Y' }, editor: 'eve', draft: false },
    { id: '3', title: 'Gamma', views: 100, author: { name: 'm' } },
    { id: 'x4', title: 'alpha two', views: 10, author: { name: 'a' }, draft: false },
  ],
  comments: [
    { id: '1', body: 'first', postId: '1' },
    { id: '2', body: 'second', postId: '2' },
    { id: '3', body: 'third', postId: '1' },
  ],
  empty: [],
  profile: { name: 'x' },
}

// Version 1 needs Node 22.
const host = install('test/hosts/json-server1')
const peer = spawn(nodePath(24), [join(host, 'serve.mjs'), JSON.stringify(db)], {
  stdio: ['ignore', 'pipe', 'inherit'],
})
after(() => peer.kill())
const origin = String(await once(peer.stdout, 'data')).trim()
const handlers = fromJsonDb(db, { baseUrl: origin })

const observe = async (response) => ({ status: response.status, body: await response.json() })

// The forms on which 0.17 and 1 disagree, and 1's plain bugs, are in docs/compatibility.md.
const queries = String.raw`
  /posts | /posts/x4 | /profile | /posts?views=10 | /posts?title=beta | /posts?author.name=x | /posts?draft=true | /posts?id=x4
  /posts?views:gt=9 | /posts?views:gte=10 | /posts?views:lt=10 | /posts?views:lte=10 | /posts?views:eq=100 | /posts?views:ne=10
  /posts?views_gt=9 | /posts?views_gte=10 | /posts?views_lt=10 | /posts?views_lte=10 | /posts?views_ne=10 | /posts?views_eq=9
  /posts?views:gt=9&views:lt=100 | /posts?title:gt=a | /posts?title:eq=beta | /posts?author.name:eq=x | /posts?author.name:lt=m
  /posts?views:in=9,100 | /posts?title:in=beta,Gamma | /posts?title:in=beta,%20Gamma | /posts?views_in=9 | /posts?draft:in=true
  /posts?title:contains=ALPHA | /posts?title:startsWith=al | /posts?title:endsWith=MA | /posts?title_contains=a%20o
  /posts?title:contains= | /posts?title:contains=. | /posts?author.name:contains=y
  /posts?draft:eq=false | /posts?draft:ne=true | /posts?editor:eq=null | /posts?editor:ne=null | /posts?editor:ne=eve
  /posts?other:eq=1 | /posts?other:ne=1 | /posts?other:gt=1 | /posts?editor:lt=z | /posts?views:gt=x

  /posts?_sort=views | /posts?_sort=-views | /posts?_sort=-views,-id | /posts?_sort=-title
  /posts?_sort=author.name,-views | /posts?_sort=other
  /posts?_page=1&_per_page=3 | /posts?_page=2&_per_page=3 | /posts?_page=9&_per_page=3 | /posts?_page=0&_per_page=2
  /posts?_page=1&_per_page=0 | /posts?_page=1&_per_page=-2 | /posts?_page=1&_per_page=x
  /posts?_sort=title&_page=1&_per_page=3 | /posts?_sort=title&views:gt=0 | /comments?_embed=post&_where={"post":{"views":{"eq":9}}}
  /empty?_page=1&_per_page=5 | /posts?views:gte=10&_sort=-views&_page=1&_per_page=2&_embed=comments
  /posts?_embed=comments | /posts/1?_embed=comments | /comments?_embed=post | /comments/2?_embed=post
  /comments?_embed=post&post.title:eq=beta | /comments?_embed=post&_sort=-post.views,-id | /comments?_embed=post&post.views=9
  /posts?_where={"views":{"gt":9}} | /posts?_where={"views":{"gt":9,"lt":100}} | /posts?_where={} | /posts?_where={"or":[]}
  /posts?_where={"or":[{"views":{"gt":10}},{"author":{"name":{"lt":"b"}}}]} | /posts?_where={"id":{"in":["1","3"]}}
  /posts?_where={"or":[{"views":{"eq":9}},{"views":{"eq":10}}],"draft":{"eq":false}} | /posts?_where={"editor":{"eq":null}}
  /posts?_where={"editor":{"ne":null}} | /posts?_where={"draft":{"ne":true}} | /posts?_where={"title":{"contains":"ALPHA"}}
  /posts?_where={"views":{"eq":9}}&title=Gamma | /posts?_where={"views":{"in":9}}
`
  .trim()
  .split(/ \| |\n\s*/)

for (const query of queries) {
  test(`JSON Server 1 and mockloom agree on ${query}`, async () => {
    assert.deepEqual(
      await observe(await getResponse(handlers, new Request(origin + query))),
      await observe(await fetch(origin + query)),
    )
  })
}
