/** Each gets Mirage's exports, with `start(config)`, which makes a server, and `send(line, body)`, which asks it. */

function blogModels({ Model, belongsTo, hasMany }) {
  return {
    author: Model.extend({ blogPosts: hasMany(), profile: belongsTo() }),
    profile: Model.extend({ author: belongsTo() }),
    blogPost: Model.extend({ author: belongsTo(), comments: hasMany(), tags: hasMany() }),
    comment: Model.extend({ blogPost: belongsTo() }),
    tag: Model.extend({ blogPosts: hasMany() }),
  }
}

function startBlog(mirage, serializers) {
  const server = mirage.start({
    models: blogModels(mirage),
    serializers,
    routes() {
      for (const name of ['authors', 'blog-posts', 'comments']) this.resource(name)
      this.get('/plain', (schema) => ({ nested: schema.comments.first(), count: 1 }))
      this.get('/none', (schema) => schema.comments.none())
    },
  })
  const author = server.create('author', { firstName: 'Ann' })
  server.create('author', { firstName: 'Bo' })
  const post = server.create('blogPost', { mainTitle: 'One', author })
  server.create('blogPost', { mainTitle: 'Two', author })
  server.create('comment', { body: 'Hi', blogPost: post })
  server.create('comment', { body: 'Alone' })
  return server
}

async function readBlog({ send }, see, query = '') {
  for (const path of ['/authors', '/authors/1', '/blog-posts/1', '/comments', '/none'])
    await see(() => send(`GET ${path}${query}`))
}

const serializerCases = (Base) => {
  const application = Base
  return {
    defaults: { application },
    included: {
      application,
      author: Base.extend({ include: ['blogPosts'] }),
      blogPost: Base.extend({ include: () => ['author', 'tags'] }),
    },
    chained: {
      application,
      author: Base.extend({ include: ['blogPosts'] }),
      blogPost: Base.extend({ include: ['comments'] }),
    },
    attrs: { application, author: Base.extend({ attrs: ['id'] }), blogPost: Base.extend({ attrs: ['mainTitle'] }) },
  }
}

const scenarios = {
  'the db'({ start }, see) {
    const { db } = start({})
    db.loadData({
      movies: [
        { title: 'A', year: 1 },
        { id: 7, title: 'B', year: 2 },
        { id: 'x', title: 'C', year: 2 },
      ],
    })
    see(() => [db.movies.length, db.movies[0], db.movies.map((movie) => movie.id), Array.isArray(db.movies)])
    see(() => [db.movies.insert({ title: 'D' }), db.movies.insert([{ title: 'E' }]), db.movies.insert()])
    see(() => db.movies.insert({ id: 7 }))
    see(() => [db.movies.find(7), db.movies.find('99'), db.movies.find(['x', 1, 99])])
    see(() => [
      db.movies.findBy({ year: '2' }),
      db.movies.findBy({ year: 5 }),
      db.movies.findBy((movie) => movie.year > 1),
    ])
    see(() => [
      db.movies.where({ year: 2 }),
      db.movies.where((movie) => movie.year === 1),
      db.movies.where({ year: undefined }).length,
    ])
    see(() => [db.movies.firstOrCreate({ title: 'A' }), db.movies.firstOrCreate({ title: 'Z' }, { year: 9 })])
    see(() => [
      db.movies.update(7, { year: 3 }),
      db.movies.update({ year: 2 }, { seen: true }),
      db.movies.update(['1'], { year: 0 }),
    ])
    see(() => db.movies.update({ year: 3 }).length)
    see(() => db.movies.update(7, { id: 70 }))
    see(() => [db.movies.remove(7), db.movies.remove({ title: 'D' }), db.movies.remove(['9', '10']), db.dump()])
    db.movies.remove()
    see(() => db.movies.insert({}))
    db.createCollection('empty')
    db.emptyData()
    see(() => db.dump())
  },

  'models and collections'({ start, Model, Collection }, see) {
    const { schema, db } = start({
      models: {
        user: Model.extend({
          role: 'guest',
          shout() {
            return `${this.name}!`
          },
        }),
        person: Model,
      },
    })
    const user = schema.users.new({ name: 'a' })
    see(() => [
      user.isNew(),
      user.isSaved(),
      user.id,
      user.attrs,
      user.modelName,
      user.role,
      user.shout(),
      db.users.length,
    ])
    see(() => [user.save() === user, user.isNew(), user.id, user.toString(), user.toJSON(), user instanceof Model])
    user.name = 'b'
    see(() => [db.users.find(1), user.attrs.name, user.reload().name])
    see(() => [user.update('age', 3).age, user.update({ name: 'c' }).attrs, db.users.find(1)])
    schema.create('user', { name: 'a', age: 3 })
    schema.users.create({ id: 9, name: 'z' })
    see(() => [
      schema.users.find(9).attrs,
      schema.users.find(99),
      schema.find('user', ['1', '2']).length,
      schema.people.first(),
    ])
    see(() => schema.users.find([1, 99]))
    see(() => [
      schema.users.findBy({ age: 3 }).id,
      schema.users.findBy({ age: 4 }),
      schema.users.findOrCreateBy({ name: 'n' }).attrs,
    ])
    see(() => [
      schema.users.where({ age: 3 }).toString(),
      schema.where('user', (row) => !row.age).length,
      schema.users.none().models,
    ])
    const all = schema.users.all()
    const names = (collection) => collection.models.map((model) => model.name)
    see(() => [all instanceof Collection, all.modelName, all.length, all.includes(user), names(all.slice(1, 3))])
    see(() => [
      names(all.sort((left, right) => left.name.localeCompare(right.name))),
      names(all),
      names(all.filter((model) => model.age)),
    ])
    see(() => [names(all.slice(0, 1).add(user).mergeCollection(all.slice(2, 3))), names(all.slice(0, 2).remove(user))])
    see(() => [all.update('age', 1).length, all.update({ ok: true }).length, db.dump()])
    user.destroy()
    all.slice(1, 2).destroy()
    see(() => db.dump())
    see(() => schema.all('ghost'))
  },

  'relations and their inverses'(mirage, see) {
    const server = mirage.start({ models: blogModels(mirage) })
    const { schema, db } = server
    const [ann, bo] = server.createList('author', 2)
    const one = ann.createBlogPost({ title: 'one' })
    const two = schema.blogPosts.create({ authorId: ann.id })
    see(() => [db.dump(), ann.blogPostIds, ann.reload().blogPostIds, one.author.id, ann.blogPosts.modelName])
    two.update({ author: bo })
    see(() => db.dump())
    ann.reload().update({ blogPosts: [] })
    bo.reload().update({ blogPosts: schema.blogPosts.all() })
    see(() => db.dump())
    const tags = server.createList('tag', 2, { blogPosts: [one.reload(), two.reload()] })
    see(() => db.dump())
    one.reload().update({ tagIds: [tags[1].id] })
    see(() => db.dump())
    const profile = ann.reload().createProfile({ bio: 'b' })
    see(() => db.dump())
    ann.reload().update({ profile: null })
    bo.reload().update({ profile: profile.reload() })
    see(() => db.dump())
    two.reload().destroy()
    bo.reload().destroy()
    see(() => db.dump())
    see(() => schema.blogPosts.create({ authorId: '99' }))
    see(() => schema.authors.create({ blogPostIds: ['99'] }))
    see(() => schema.blogPosts.create({ author: { name: 'plain' } }))
    see(() => schema.authors.create({ blogPosts: 5 }))
    see(() => schema.comments.create({ blogPostId: 1 }).attrs)
    see(() => schema.blogPosts.where({ authorId: null }).length)
  },

  'unsaved relations'(mirage, see) {
    const { schema, db } = mirage.start({ models: blogModels(mirage) })
    const author = schema.authors.new({ name: 'a' })
    const post = author.newBlogPost({ title: 't' })
    see(() => [author.blogPosts.length, author.blogPostIds, post.author === author, post.authorId, db.authors.length])
    author.save()
    see(() => [db.dump(), post.id, post.authorId])
    const comment = schema.comments.new()
    comment.newBlogPost({ title: 'u' })
    comment.save()
    see(() => db.dump())
    post.author = null
    see(() => [post.authorId, db.blogPosts.find(post.id).authorId])
    post.save()
    see(() => db.dump())
    author.reload().blogPosts.add(post)
    author.save()
    see(() => db.dump())
    author.blogPostIds = ['2']
    author.save()
    see(() => db.dump())
  },

  'named, one-way, reflexive and polymorphic relations'({ start, Model, belongsTo, hasMany }, see) {
    const server = start({
      models: {
        user: Model.extend({
          posts: hasMany('post', { inverse: 'writer' }),
          friends: hasMany('user'),
          likes: hasMany({ polymorphic: true }),
        }),
        post: Model.extend({
          writer: belongsTo('user', { inverse: 'posts' }),
          editor: belongsTo('user', { inverse: null }),
          comments: hasMany(),
        }),
        comment: Model.extend({ commentable: belongsTo({ polymorphic: true }) }),
        folder: Model.extend({
          parent: belongsTo('folder', { inverse: 'children' }),
          children: hasMany('folder', { inverse: 'parent' }),
        }),
      },
    })
    const [ann, bo] = server.createList('user', 2)
    const post = server.create('post', { writer: ann, editor: bo })
    const comment = server.create('comment', { commentable: post })
    ann.reload().update({ friends: [bo.reload()], likes: [post.reload(), comment] })
    server.create('folder', { parent: server.create('folder') })
    see(() => [server.db.dump(), comment.commentable.modelName, ann.likes.models.map(String)])
    see(() => comment.createCommentable('post', { title: 'n' }).attrs)
    post.reload().destroy()
    bo.reload().destroy()
    see(() => server.db.dump())
    see(() =>
      Object.entries(server.schema.associationsFor('post')).map(([name, { type, modelName }]) => [
        name,
        type,
        modelName,
      ]),
    )
  },

  factories(mirage, see) {
    const { start, Factory, trait, association } = mirage
    const order = []
    const server = start({
      models: blogModels(mirage),
      factories: {
        author: Factory.extend({
          email() {
            return `${this.name}@mail.test`
          },
          name: (index) => `author${index}`,
          settings: { theme: 'dark', seat: (index) => index },
          roles: ['reader'],
          afterCreate: (author) => order.push(`base ${author.id}`),
          admin: trait({ roles: ['admin'] }),
          prolific: trait({
            afterCreate(author, server) {
              order.push('trait')
              server.createList('blogPost', 2, { author })
            },
          }),
        }),
        blogPost: Factory.extend({ title: 'T', author: association('admin', { name: 'ghost' }) }).extend({
          draft: false,
        }),
        orphan: Factory.extend({ size: (index) => index }),
      },
    })
    see(() => [server.build('author'), server.buildList('author', 1, 'admin', { name: 'x' })])
    see(() => server.create('author', 'admin', 'prolific', { age: (index) => index * 10 }).attrs)
    see(() => server.create('blog-post').author.attrs)
    see(() => [order, server.db.blogPosts.map((post) => post.authorId), server.createList('orphan', 2)])
    see(() => server.create('author', 'nope'))
    see(() => server.create('ghost'))
    see(() => server.create('authors'))
    see(() => server.createList('author', 'two'))
  },

  'fixtures, seeds and identity managers'({ start, Model, Factory }, see) {
    const fixtures = { countries: [{ id: 1, name: 'No' }], 'big-cities': [{ name: 'Oslo' }] }
    const seeds = (server) => server.db.loadData({ seeded: [{}] })
    see(() => start({ fixtures, environment: 'development' }).db.dump())
    see(() => start({ fixtures, seeds, environment: 'development' }).db.dump())
    see(() => start({ fixtures, seeds }).db.dump())
    const server = start({ fixtures, seeds, factories: { pet: Factory.extend({}) } })
    see(() => [server.db.dump(), server.loadFixtures('countries'), server.db.dump()])
    see(() => server.loadFixtures('ghosts'))
    see(() => [start({ environment: 'development' }).timing, start({ timing: 9 }).timing])
    class Letters {
      next = 97
      fetch = () => String.fromCharCode(this.next++)
      set() {}
      reset() {}
    }
    const lettered = start({ models: { user: Model, pet: Model }, identityManagers: { user: Letters } })
    see(() => [...lettered.createList('user', 2), lettered.create('pet')].map((model) => model.id))
  },

  inflection({ start }, see) {
    const { inflector } = start({})
    const words = `user blogPost blog-post status address box church dish category day query person salesPerson child man woman
      human news series sheep fish equipment datum medium staff leaf shelf wife knife hero tomato photo schema index matrix
      analysis crisis axis bus alias quiz mouse house ox movie cookie archive objective database case course response shoe
      octopus menu tax class process invoice price license move size cache drive feedback info settings release purchase`
    for (const word of words.split(/\s+/)) {
      const plural = inflector.pluralize(word)
      see(() =>
        [plural, inflector.pluralize(plural), inflector.singularize(plural), inflector.singularize(word)].join(),
      )
    }
  },

  async 'rarer serializer options'(mirage, see) {
    const { Serializer, RestSerializer, JSONAPISerializer } = mirage
    for (const application of [
      RestSerializer.extend({ embed: true, include: ['author', 'unknown'] }),
      RestSerializer.extend({ embed: (name) => name === 'author', include: ['author'] }),
      RestSerializer.extend({ primaryKey: 'uid', valueForId: Number }),
      JSONAPISerializer.extend({ primaryKey: 'uid', valueForId: Number, alwaysIncludeLinkageData: true }),
      Serializer.extend({
        attrs: ['id', 'authorId'],
        keyForModel() {
          return this.request.queryParams.key
        },
      }),
    ]) {
      startBlog(mirage, { application })
      await see(() => mirage.send('GET /blog-posts/1?key=k'))
    }
  },

  async 'route handlers'({ start, send, Response, Model }, see) {
    const server = start({
      models: { user: Model },
      trackRequests: true,
      routes() {
        this.namespace = 'api'
        const echo = (_schema, { params, queryParams, requestBody, requestHeaders, url, method }) => ({
          params,
          queryParams,
          requestBody,
          url,
          method,
          token: requestHeaders['x-token'],
        })
        this.get('/echo/:id', echo)
        this.get('/echo/fixed', () => 'fixed')
        this.post('echo', echo)
        this.get('/files/*path', echo)
        this.get('/twice', () => 1)
        this.get('/twice', () => 2)
        for (const verb of ['get', 'post', 'put', 'patch', 'del']) {
          this[verb]('/nothing', () => {})
          this[verb]('/something', () => [1])
        }
        this.get('/null', () => null)
        this.get('/empty', () => '')
        this.get('/object', { fixed: true })
        this.get('/coded', () => ({}), 202)
        this.get('/response', () => new Response(422, { 'X-Why': 'no' }, { errors: ['bad'] }))
        this.get('/bare', () => new Response(404))
        this.get('/no-content', () => new Response(204))
        this.get('/text', () => new Response(200, { 'Content-Type': 'text/plain' }, 'words'))
        this.get('/model', (schema) => new Response(200, {}, schema.users.create({ name: 'a' })))
        this.get('/async', async (schema) => schema.users.all())
        this.get('/list', (schema) => schema.users.all().models)
        this.get('/serialized', function (schema) {
          return { ...this.serialize(schema.users.all()), meta: 1 }
        })
        this.get('/throws', () => {
          throw new Error('Boom')
        })
        this.namespace = ''
        this.urlPrefix = 'https://api.test'
        this.get('/far', () => 'far')
        this.urlPrefix = ''
        this.get('https://other.test/whole', () => 'whole')
      },
    })
    await see(() => send('GET /api/echo/a%20b?x=1&y[]=2&y[]=3&z=a+b&w'))
    await see(() => send('POST /api/echo', { a: 1 }))
    for (const path of 'echo/fixed echo/1/ files/a/b twice null empty object coded response bare no-content text model async list serialized'.split(
      ' ',
    )) {
      await see(() => send(`GET /api/${path}`))
    }
    for (const verb of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']) {
      await see(() => send(`${verb} /api/nothing`))
      await see(() => send(`${verb} /api/something`))
    }
    await see(() => send('GET /api/throws').then(({ status, body }) => [status, body.message]))
    await see(() => send('GET https://api.test/far'))
    await see(() => send('GET https://other.test/whole'))
    see(() =>
      server.pretender.handledRequests
        .slice(0, 2)
        .map(({ method, url, requestBody, status }) => [method, url, requestBody, status]),
    )
  },

  async 'adding to a running server'({ start, send, Model, Factory, RestSerializer, belongsTo, hasMany }, see) {
    const server = start({ models: { user: Model } })
    server.config({
      models: { team: Model.extend({ petOwners: hasMany() }), petOwner: Model.extend({ team: belongsTo() }) },
      serializers: { team: RestSerializer.extend({ keyForResource: () => 'payload' }) },
      routes() {
        this.get('/teams')
      },
    })
    server.loadConfig(function () {
      this.get('/users')
    })
    server.loadFactories({ user: Factory.extend({ name: (index) => `user ${index}` }) })
    server.schema.registerModel('tag', Model)
    const [team, owner] = ['team', 'petOwner', 'user', 'tag'].map((type) => server.create(type))
    for (const path of ['/teams', '/users']) await see(() => send(`GET ${path}`))
    see(() => [server.isTest(), server.shouldLog(), server.timing, Boolean(server.factoryFor('user'))])
    const { schema, db } = server
    see(() => [schema.toCollectionName('pet-owner'), schema.toModelName('petOwners')])
    see(() => ['tag', 'other'].map((name) => Boolean(schema.hasModelForModelName(name))))
    see(() => [
      owner.inverseFor(team.associationFor('petOwners')).name,
      team.hasInverseFor(owner.associationFor('team')),
    ])
    see(() => db.createCollection('notes', [{ text: 'a' }]).dump())
  },

  async "Pretender's own routes, and headers as they were spelled"({ start, send }, see) {
    const server = start({ namespace: 'api' })
    server.pretender.post('/raw/:id', ({ params, requestBody, requestHeaders, withCredentials }) => {
      const names = Object.keys(requestHeaders).filter((name) => /^x-/i.test(name))
      return [202, { 'content-type': 'text/plain' }, [params.id, requestBody, names, Boolean(withCredentials)].join()]
    })
    await see(() => send('POST /raw/7', { a: 1 }, { 'X-Mixed-Case': 'yes' }))
  },

  async 'a JSON:API serializer that adds to each resource'(mirage, see) {
    const { JSONAPISerializer } = mirage
    const application = JSONAPISerializer.extend({
      getResourceObjectForModel(model) {
        return { ...JSONAPISerializer.prototype.getResourceObjectForModel.call(this, model), meta: model.modelName }
      },
    })
    startBlog(mirage, { application })
    await see(() => mirage.send('GET /authors?include=blogPosts'))
  },

  async middleware({ start, send, Response }, see) {
    start({
      routes() {
        this.middleware = [
          (_schema, request, next) => (request.queryParams.deny ? new Response(401) : next()),
          (_schema, request, next) => next({ ...request, params: { id: 'changed' } }),
        ]
        this.get('/guarded/:id', (_schema, { params }) => params)
        this.middleware = []
        this.get('/open', () => ({}))
      },
    })
    for (const path of ['/guarded/1', '/guarded/1?deny=1', '/open?deny=1']) await see(() => send(`GET ${path}`))
  },

  async 'JSON:API shorthands'(mirage, see) {
    const { send, JSONAPISerializer } = mirage
    const server = startBlog(mirage, { application: JSONAPISerializer })
    const relationships = {
      author: { data: { type: 'authors', id: '2' } },
      comments: { data: [{ type: 'comments', id: '2' }] },
    }
    await see(() =>
      send('POST /blog-posts', { data: { type: 'blog-posts', attributes: { 'main-title': 'New' }, relationships } }),
    )
    await see(() =>
      send('PATCH /blog-posts/3', {
        data: { id: '3', type: 'blog-posts', attributes: { views: 1 }, relationships: { author: { data: null } } },
      }),
    )
    see(() => server.db.blogPosts.find(3))
    for (const line of [
      'GET /blog-posts/99',
      'DELETE /blog-posts/3',
      'DELETE /blog-posts/3',
      'GET /blog-posts?ids[]=2',
      'GET /plain',
    ])
      await see(() => send(line))
    await see(() => send('PUT /blog-posts/99', { data: { type: 'blog-posts', attributes: {} } }))
    server.get('/writers', 'authors')
    server.get('/writers/:id', 'author')
    server.del('/writers/:id', 'author')
    server.resource('tag', { path: '/labels', only: ['index'] })
    for (const line of ['GET /writers', 'GET /writers/2', 'DELETE /writers/1', 'GET /labels'])
      await see(() => send(line))
    see(() => server.db.dump())
  },

  async 'JSON:API includes and links'(mirage, see) {
    const { JSONAPISerializer, send } = mirage
    startBlog(mirage, { application: JSONAPISerializer })
    await see(() => send('GET /authors?include=blog-posts.comments,profile'))
    await see(() => send('GET /comments/1?include=blog-post.author.blog-posts'))
    await see(() => send('GET /authors/2?include=blogPosts'))
    startBlog(mirage, {
      application: JSONAPISerializer.extend({
        alwaysIncludeLinkageData: true,
        keyForAttribute: (name) => name,
        typeKeyForModel: (model) => model.modelName,
      }),
      author: JSONAPISerializer.extend({
        links: (author) => ({ blogPosts: { related: `/authors/${author.id}/posts` } }),
      }),
    })
    await readBlog(mirage, see)
  },

  async 'embedding, roots and ids'(mirage, see) {
    const { Serializer } = mirage
    const embedded = Serializer.extend({ embed: true, root: false })
    startBlog(mirage, {
      application: embedded,
      author: embedded.extend({ include: ['blogPosts', 'profile'] }),
      blogPost: embedded.extend({ include: ['comments', 'author'] }),
    })
    await readBlog(mirage, see)
    startBlog(mirage, {
      blogPost: Serializer.extend({ include: ['comments', 'author'], embed: (name) => name === 'comments' }),
    })
    await see(() => mirage.send('GET /blog-posts'))
    for (const serializeIds of ['always', 'never']) {
      startBlog(mirage, {
        application: Serializer.extend({ serializeIds }),
        author: Serializer.extend({ serializeIds, include: ['blogPosts'] }),
      })
      await readBlog(mirage, see)
    }
    startBlog(mirage, {
      application: Serializer.extend({
        keyForAttribute: (name) => name.toUpperCase(),
        keyForCollection: () => 'items',
        serialize(...parameters) {
          return { ...Serializer.prototype.serialize.apply(this, parameters), page: parameters[1].queryParams.page }
        },
      }),
    })
    await readBlog(mirage, see, '?page=2')
  },

  async 'polymorphic serializing'({ start, send, Model, belongsTo, hasMany, ...bases }, see) {
    for (const name of ['Serializer', 'RestSerializer', 'ActiveModelSerializer', 'JSONAPISerializer']) {
      const server = start({
        models: {
          blogPost: Model,
          note: Model.extend({ mainTopic: belongsTo({ polymorphic: true }), seeAlsos: hasMany({ polymorphic: true }) }),
        },
        serializers: { application: bases[name], note: bases[name].extend({ include: ['mainTopic', 'seeAlsos'] }) },
      })
      server.get('/notes')
      server.create('note', { mainTopic: server.create('blogPost'), seeAlsos: [server.create('blogPost')] })
      await see(() => send('GET /notes'))
    }
  },

  async 'REST and ActiveModel writes'(mirage, see) {
    const { send } = mirage
    let server = startBlog(mirage, { application: mirage.RestSerializer })
    await see(() => send('POST /blog-posts', { blogPost: { mainTitle: 'New', author: '2', comments: ['2'] } }))
    await see(() => send('PUT /blog-posts/3', { blogPost: { mainTitle: 'Newer', authorId: '1' } }))
    see(() => server.db.dump())
    server = startBlog(mirage, { application: mirage.ActiveModelSerializer })
    server.put('/attrs/:id', function () {
      return this.normalizedRequestAttrs('blog-post')
    })
    await see(() => send('POST /blog-posts', { blog_post: { main_title: 'New', author_id: '2', comment_ids: ['2'] } }))
    await see(() =>
      send('PUT /attrs/1', { blog_post: { id: 5, main_title: 'N', deep_value: { snake_case: 1 }, author_id: '2' } }),
    )
    see(() => server.db.dump())
  },

  'an edit to a member of a list is saved with the list or with its owner'(mirage, see) {
    const server = startBlog(mirage)
    const author = server.schema.authors.first()
    const titles = () => server.db.blogPosts.map(({ mainTitle }) => mainTitle)
    author.blogPosts.models[0].mainTitle = 'With the list'
    author.blogPosts.save()
    see(titles)
    author.blogPosts.models[1].mainTitle = 'With the owner'
    author.save()
    see(titles)
    see(() => author.blogPosts.models.indexOf(author.blogPosts.models[1]))
  },

  async 'foreign keys that are numbers'(mirage, see) {
    const server = mirage.start({
      models: blogModels(mirage),
      serializers: { application: mirage.RestSerializer },
      fixtures: { blogPosts: [{ id: 1, commentIds: [1] }], comments: [{ id: 1, blogPostId: 1 }] },
      routes() {
        for (const name of ['blog-posts', 'comments']) this.resource(name)
      },
    })
    await see(() => mirage.send('GET /blog-posts'))
    await see(() => mirage.send('GET /comments'))
    see(() => server.create('comment').update({ blogPostId: 1 }).blogPostId)
    see(() => server.create('author').update({ blogPostIds: [1] }).blogPostIds)
  },

  'a model under a key that is no relation'(mirage, see) {
    const server = startBlog(mirage)
    const authors = server.schema.authors.all()
    for (const writer of [authors.models[0], authors.models, authors]) see(() => server.create('comment', { writer }))
  },

  async 'odd names of params, an unset namespace, and the count of calls'(mirage, see) {
    const server = mirage.start({ trackRequests: true })
    server.namespace = server.urlPrefix = undefined
    const route = server.get('/a/:user-id/*rest/:1/:file.json', (_schema, { params }) => params)
    server.get('/bare', () => new mirage.Response())
    await see(() => mirage.send('GET /a/7/x/y/8/9.json'))
    await see(() => mirage.send('GET /bare'))
    see(() => [route.numberOfCalls, server.pretender.handledRequests[1].response])
  },
}

for (const base of ['Serializer', 'RestSerializer', 'ActiveModelSerializer', 'JSONAPISerializer']) {
  scenarios[`reading through ${base}`] = async (mirage, see) => {
    for (const serializers of Object.values(serializerCases(mirage[base]))) {
      startBlog(mirage, serializers)
      await readBlog(mirage, see)
    }
  }
}

export default scenarios
