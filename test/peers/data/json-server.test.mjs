import assert from 'node:assert/strict'
import { once } from 'node:events'
import { after, test } from 'node:test'
import jsonServer from 'json-server'
import { bypass } from 'mockloom'
import { fromJsonDb } from 'mockloom/json-server'
import { setupServer } from 'mockloom/node'

const seed = () => ({
  posts: [
    { id: 1, title: 'Alpha one', views: 10, tags: ['a', 'b'], author: { name: 'x' }, editor: null, draft: true },
    { id: 2, title: 'beta', views: 9, tags: ['b'], draft: false },
    { id: 3, title: 'Gamma', views: 100 },
  ],
  comments: [
    { id: 1, body: 'first', postId: 1 },
    { id: 2, body: 'second', postId: 2 },
    { id: 3, body: 'third', postId: 1 },
  ],
  people: [{ id: 'ada' }],
  pets: [{ id: 1, personId: 'ada' }],
  empty: [],
  numbers: [1, 2],
  profile: { name: 'x' },
})
const routes = {
  '/api/*': '/$1',
  '/:resource/:id/show': '/:resource/:id',
  '/titled/:title': '/posts?title=:title',
  '/articles\\?id=:id': '/posts/:id',
}

const router = jsonServer.router(seed())
const peer = jsonServer.create().use(jsonServer.rewriter(routes), router).listen(0, '127.0.0.1')
await once(peer, 'listening')
const origin = `http://127.0.0.1:${peer.address().port}`
const network = setupServer()
network.listen({ onUnhandledRequest: 'error' })
after(() => {
  network.close()
  peer.close()
  peer.closeAllConnections()
})

async function observe(response) {
  const names = ['content-type', 'x-total-count', 'link', 'location', 'access-control-expose-headers']
  return {
    status: response.status,
    text: await response.text(),
    headers: names.map((name) => response.headers.get(name)),
  }
}

const requests = String.raw`
  GET /posts/1 | GET /posts/9 | GET /POSTS/1/ | GET /people/ada | GET /numbers | GET /numbers/1 | HEAD /posts | GET /empty
  GET /posts?tags=a | GET /posts?tags=b | GET /posts?tags=a,b | GET /posts?tags_like=a | GET /posts?author.name=x
  GET /posts?id[]=1&id[]=2 | GET /posts?id=3&id=1 | GET /posts?editor=null | GET /posts?draft=false | GET /posts?title=
  GET /posts?draft_ne=true | GET /posts?id_ne=1&id_ne=2 | GET /posts?views_gte=10&views_gte=100 | GET /posts?title_gte=B
  GET /posts?views_gte=9&views_lte=10 | GET /posts?other=1 | GET /posts?other_gte=1 | GET /posts?other_ne=1 | GET /posts?_=1
  GET /posts?title_like=^a&title_like=MA$ | GET /posts?q=X | GET /posts?q=10 | GET /posts?q=false | GET /posts?q=true
  GET /posts?q=object | GET /posts?q= | GET /posts?q=beta&q=gamma | GET /posts?q=a&views=9 | GET /posts?tags.0=a
  GET /posts?id[0]=1&id[1]=2 | GET /posts?_embed[]=comments | GET /posts/1?_embed[0]=comments | GET /comments?_expand[]=post
  GET /posts?_embed= | GET /posts?_sort=title | GET /posts?_sort=draft,views&_order=DESC | GET /posts?_sort=draft | GET /posts?_sort=author.name
  GET /comments?_sort=postId,id&_order=asc,desc | GET /posts?_sort=editor&_order=desc
  GET /posts?_page=1&_limit=2 | GET /posts?_page=2&_limit=1&x=1 | GET /posts?_page=2&_limit=2 | GET /posts?_page=9&_limit=2
  GET /posts?_page=x&_limit=x | GET /posts?_page=1 | GET /posts?_limit=2 | GET /posts?_limit=0 | GET /posts?_limit=-1
  GET /posts?_limit=x | GET /posts?_start=1 | GET /posts?_start=1&_end=-1 | GET /posts?_start=1&_limit=1 | GET /posts?_end=x
  GET /posts?_embed=comments | GET /posts/1?_embed=comments&_embed=other | GET /comments?_expand=post | GET /pets?_expand=person
  GET /comments/1?_expand=other | GET /people?_embed=pets | GET /posts/1/comments | GET /people/ada/pets | GET /posts/9/comments
  GET /posts/1/comments?_sort=id&_order=desc&_limit=1 | GET /posts/1/comments?_page=1&_limit=1 | GET /posts/1?callback=a.b<
  POST /posts {"title":"n"} | POST /posts {"id":"x","a":1} | POST /posts {"id":0} | POST /posts | POST /empty {}
  POST /posts title=form&views=2 | POST /posts/1/comments {"body":"n","postId":7}
  PUT /posts/1 {"id":7,"z":1} | PUT /posts/1 {"z":1} | PUT /posts/9 {"z":1} | PATCH /posts/1 {"id":7,"author":{"m":1}} | PATCH /posts/9 {}
  DELETE /posts/1 | DELETE /people/ada | DELETE /comments/2 | DELETE /posts/9
  GET /profile | POST /profile {"a":1} | PUT /profile {"a":1} | PATCH /profile {"a":1}
  GET /api/posts?id=2 | GET /api/posts?_page=1&_limit=1 | GET /posts/1/show | GET /api/posts/1/show | GET /titled/Alpha%20one
  GET /articles?id=1 | POST /api/posts {"title":"n"} | DELETE /api/posts/2
`
  .trim()
  .split(/ \| |\n\s*/)

for (const line of requests) {
  test(`JSON Server and mockloom agree on ${line}`, async () => {
    const [method, path, body] = line.split(' ')
    const type = body?.startsWith('{') ? 'application/json' : 'application/x-www-form-urlencoded'
    const init = { method, body, headers: body ? { 'content-type': type } : {} }
    router.db.setState(seed())
    network.resetHandlers(...fromJsonDb(seed(), { baseUrl: origin, routes }))

    assert.deepEqual(
      await observe(await fetch(origin + path, init)),
      await observe(await fetch(bypass(origin + path, init))),
    )
    assert.deepEqual(await (await fetch(`${origin}/db`)).json(), structuredClone(router.db.getState()))
  })
}
