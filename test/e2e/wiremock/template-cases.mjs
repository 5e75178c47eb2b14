import { JSON_PATHS, SHOP } from './matcher-cases.mjs'

const on = (request, ...templates) => templates.map((template) => [template, request])
const plain = (...templates) => on({}, ...templates)
const date = "(parseDate '2021-03-04T05:06:07.089Z')"

// Each case is a template and the request to send. The mapping's path template is /t/{id}/{rest}.
export const TEMPLATE_CASES = {
  'everyday forms': on(
    { path: '/t/1/2?a.b=1&ids[]=4&ids[]=5&n=2&first=f&size=9', headers: { 'X-A': 'v' }, body: SHOP },
    "{{request.query.[a.b]}}|{{lookup request.query 'ids[]'}}|{{request.query.first}}|{{request.query.size}}",
    '{{request.headers.X-A.[0]}}|{{request.headers.X-A.0}}|{{request.headers.X-A.first}}|{{request/method}}|{{& request.method}}|{{ request.method }}',
    "{{request.headers.['X-A']}}",
    '{{request.pathSegments.[-1]}}|{{request.body.name}}|{{request.query.a.b}}',
    "{{#with (jsonPath request.body '$.owner') as |o|}}{{o.name}}{{name}}{{address.city}}{{/with}}",
    "[{{#each (jsonPath request.body '$.items')}}{{sku}}{{this.price}}{{jsonPath this '$.sku'}}{{#if sale}}!{{/if}}{{#unless @last}},{{/unless}}{{/each}}]",
    "{{#each (jsonPath request.body '$.items') as |item|}}{{toJson item}}{{/each}}",
    "{{math (jsonPath request.body '$.ratio') '*' request.query.n}}|{{eq (math 1 '+' 1) 2}}|{{gt (size (jsonPath request.body '$.tags')) 2}}",
    "{{#assign 'total'}}0{{/assign}}{{#each (jsonPath request.body '$.prices') as |p|}}{{#assign 'total'}}{{math total '+' p}}{{/assign}}{{/each}}{{total}}",
    "{{#assign 'who'}}{{jsonPath request.body '$.owner'}}{{/assign}}{{jsonPath who '$.name'}}|{{#eq (jsonPath request.body '$.name') 'Corner'}}y{{/eq}}|{{eq (jsonPath request.body '$.missing') ''}}|{{eq (jsonPath request.body '$.open') true}}",
    "{{#each (jsonPath request.body '$.items')}}{{#assign 'sku'}}z{{/assign}}{{sku}}{{/each}}",
    "{{#if false}}a{{^}}b{{/if}}|{{val none or = 'x'}}|{{upper \"it's\"}}|{{upper 'a\\'b'}}|{{upper '}}'}}",
    "{{base64 (stringFormat '%s:%s' request.method request.query.n)}}|{{urlEncode request.url}}|{{size request.body}}|{{regexExtract request.url '[0-9]+'}}",
    '{{jsonMerge request.body \'{"tags":1}\'}}',
    "{{toJson (array 1 'a')}}|{{toJson parameters}}|{{toJson request.query.n}}|{{toJson 1.5}}",
    "{{contains (jsonPath request.body '$.tags') 'a'}}|{{contains request.url 'ids'}}|{{arrayJoin ',' (jsonPath request.body '$.tags')}}|{{pickRandom (jsonPath request.body '$.items[0].tags')}}",
  ),
  'request model': [
    ...on(
      {
        path: '/t/a%20b/c?q=1&q=2&s=x+y&e',
        headers: { Host: 'shop.test:81', 'X-One': '<1>', 'X-Two': ['a', 'b'], Cookie: 'k=v; k=w; j=1' },
        body: 'a&"b"',
      },
      '{{request.url}}|{{request.path}}|{{request.method}}|{{request.host}}|{{request.port}}|{{request.scheme}}|{{request.baseUrl}}',
      '{{request.path.[1]}}|{{request.path.0}}|{{request.pathSegments.[2]}}|{{request.path.id}}|{{request.path.[9]}}|{{request.pathSegments}}|{{request.pathSegments.last}}',
      '{{request.query.q}}|{{request.query.q.[1]}}|{{request.query.q.1}}|{{request.query.q.first}}|{{request.query.q.last}}|{{request.query.q.[-1]}}|{{request.query.s}}|{{request.query.e}}|{{request.query.none}}',
      '{{request.headers.X-One}}|{{request.headers.x-one}}|{{request.headers.[X-Two].[1]}}|{{request.cookies.k}}|{{request.cookies.k.[1]}}',
      '{{request.body}}|{{{request.body}}}|{{request.bodyAsBase64}}|{{request.isMultipart}}|{{request.multipart}}',
      '{{request.requestLine.path}}|{{request.requestLine.pathSegments.[0]}}|{{request.requestLine.query.q}}|{{request.requestLine.method}}|{{request.requestLine.baseUrl}}|{{request.requestLine.port}}',
      '{{#each request.query.q}}{{@index}}:{{this}}{{#unless @last}},{{/unless}}{{/each}}',
      '{{#each request.query as |v k|}}{{k}}={{v}};{{/each}}',

      '{{request.query}}',
      '{{size request.query.q}}|{{size request.query.s}}|{{request.query.q.size}}',
      "{{#eq request.query.q.first '1'}}y{{else}}n{{/eq}}|{{#eq request.method.name 'POST'}}y{{else}}n{{/eq}}|{{#if request.query.e}}y{{else}}n{{/if}}|{{#if request.query.none}}y{{else}}n{{/if}}",
      "{{lookup request.headers 'X-One'}}|{{math request.query.q '+' 1}}|{{upper request.query.s}}|{{toJson request.query.q}}|{{toJson request.query.s}}|{{#contains request.query.q '2'}}y{{/contains}}",
      '{{parameters.who}}|{{who}}|{{parameters.list}}|{{parameters.deep}}|{{parameters.deep.n}}',
      '{{request.constructor}}|{{request.body.constructor.name}}|{{request.__proto__}}',
    ),
    ...on({ body: '{{request.method}}' }, '{{request.body}}|{{#assign "x"}}{{request.body}}{{/assign}}{{x}}'),
    ...on(
      {
        headers: { 'Content-Type': 'multipart/form-data; boundary=B' },
        body: '--B\r\nContent-Disposition: form-data; name="f"\r\nContent-Type: text/plain\r\n\r\nhi\r\n--B--\r\n',
      },
      '{{request.multipart}}|{{request.parts.f.name}}|{{request.parts.f.body}}|{{request.parts.f.bodyAsBase64}}|{{request.parts.f.binary}}|{{request.parts.f.headers.content-type}}',
    ),
    ...on(
      { body: 'a=1&a=2&b=x%20y' },
      "{{formData request.body 'f' urlDecode=true}}{{f.a}}|{{f.a.1}}|{{f.a.last}}|{{f.b}}",
      "{{formData request.body 'f'}}{{f.b}}",
    ),
  ],
  Handlebars: plain(
    'a\n{{#if true}}\n b\n{{/if}}\nc {{~#if true~}} d {{~/if~}} e{{! note }}{{!-- x --}}',
    '{{none}}|{{none.x}}',
    '{{#if 0}}a{{else if ""}}b{{else}}c{{/if}}{{#if "false"}}d{{/if}}{{#if (array)}}e{{/if}}',
    '{{#with parameters.deep}}{{n}}{{request.method}}{{../who}}{{this.who}}{{@root.who}}{{/with}}{{#with none}}a{{else}}b{{/with}}',
    '{{#each (array)}}a{{else}}b{{/each}}',
    '{{#each (array 1 2) as |n i|}}{{n}}{{i}}[{{@first}}|{{@last}}|{{@odd}}|{{@even}}|{{@index_1}}]{{/each}}',
    '{{#each parameters.deep}}{{@key}}={{this}}{{@index}}{{/each}}',
    '{{#parameters.list}}<{{.}}>{{/parameters.list}}{{^none}}no{{/none}}{{#parameters.who}}{{this}}{{/parameters.who}}',
    '{"a":{"b":{{math 1 "+" 1}} }}',

    "{{lookup parameters.list 1}}|{{lookup parameters.deep 'none'}}|{{lookup parameters.deep 'n'}}",
  ),
  logic: plain(
    "{{#*inline 'p'}}<{{request.method}}{{n}}>{{/inline}}{{> p}}{{> p n=1}}",
    '{{#each (range 1 2) as |a|}}{{#each (range 1 2) as |b|}}{{a}}{{b}}{{@../index}} {{/each}}{{/each}}',
    "{{#assign 'size'}}L{{/assign}}{{#assign 'n'}}2{{/assign}}{{#if (eq n '2')}}a{{/if}}{{#eq n 2}}b{{else}}c{{/eq}}{{#each (range 1 n)}}x{{/each}}",
    "{{#eq 1 2}}a{{else eq 1 1}}b{{else}}c{{/eq}}|{{#if (contains 'ab' 'a')}}d{{/if}}|{{#if (matches 'a' 'b')}}e{{else}}f{{/if}}|{{#unless none}}g{{/unless}}",
    "{{eq 1 1}}|{{eq 1 '1'}}|{{neq 'a' 'b'}}|{{gt 2 1}}|{{gte 1 2}}|{{lt 'a' 'b'}}|{{lte 1.5 2}}|{{eq 1 1 yes='y' no='n'}}|{{eq none null}}",
    "{{gt '10' '9'}}",

    '{{and true 1}}|{{or false 0}}|{{not false}}|{{#and true false}}a{{else}}b{{/and}}|{{#if (or (eq 1 2) (not none))}}c{{/if}}',
    "{{contains 'abc' 'b'}}|{{#contains (array 'a') 'a'}}y{{/contains}}|{{contains none 'b'}}|{{matches '12' '\\d+'}}|{{#matches 'a1' '\\d'}}y{{/matches}}",
    "{{isOdd 3}}|{{isEven 3}}|{{isEven 2 'e'}}|{{stripes 2}}|{{stripes 1 'a' 'b'}}",
    "{{#assign 'a'}}x{{/assign}}{{a}}|{{val none or='d'}}|{{val none default='e'}}|{{val 5 assign='n'}}{{math n '*' 2}}|{{#each (array 1 2)}}{{val this assign='last'}}{{/each}}{{last}}",
  ),
  text: plain(
    "{{capitalize 'ab cD'}}|{{capitalize 'ab cD' fully=true}}|{{capitalizeFirst 'ab cd'}}|{{upper 'a'}}|{{lower 'A'}}|{{abbreviate 'abcdefghij' 6}}|{{cut 'a b c'}}|{{cut 'aXb' 'X'}}|{{defaultIfEmpty '' 'd'}}",
    "{{center 'a' size=4 pad='*'}}|{{ljust 'a' size=3}}|{{rjust 'a' size=3 pad='0'}}|{{substring 'abcd' 1}}|{{substring 'abcd' 1 3}}|{{replace 'a.b.c' '.' '$&'}}|{{slugify 'Hi There 2!'}}|{{stripTags '<b>a</b>'}}|{{yesno true}}|{{yesno false no='nope'}}|{{yesno none}}|{{wordWrap 'aa bb cc' 5}}",
    "{{join (array 1 2) ', '}}|{{join 'a' 'b' '-' prefix='[' suffix=']'}}",
    "{{stringFormat '%s-%03d-%.2f-%5s|%-3s|%x%%' 'a' 7 1.5 'b' 'c' 255}}",
    "{{trim ' a '}}|{{#trim}} b\n{{/trim}}|{{size 'abc'}}|{{size parameters.list}}|{{size parameters.deep}}",
    "{{base64 'é?'}}|{{base64 'a' padding=false}}|{{base64 'YQ' decode=true}}|{{#base64}}a{{/base64}}|{{urlEncode 'a b&é~*!'}}|{{urlEncode 'a+b%26' decode=true}}",
    "{{regexExtract 'ab12' '\\d+'}}|{{regexExtract 'a-1' '(\\w)-(\\d)' 'p'}}{{p.0}}{{p.1}}|{{regexExtract 'a' '\\d' default='d'}}|{{regexExtract 'a' '\\d'}}",
    "{{regexExtract 'a1b2' '([a-z])(\\d)' 'p'}}{{p}}|{{regexExtract 'xABy' '(?i)ab'}}",
    "{{systemValue key='HOME'}}|{{systemValue key='wiremock.none' default='d'}}|{{systemValue type='PROPERTY' key='wiremock.none'}}",
  ),
  'numbers and lists': plain(
    "{{math 10 '/' 4}}|{{math 1.0 '/' 3}}|{{math '10.00' '/' 3}}|{{math -7 '/' 2}}|{{math '1.10' '*' 2}}|{{math 19.99 '*' 3}}",
    "{{numberFormat 0.5 '#.##'}}|{{numberFormat 1234.5 'currency' 'de_DE'}}|{{numberFormat -3 '$0.0'}}|{{numberFormat 1234.567 maximumIntegerDigits=3}}",
    "{{math 1 '+' 2}}|{{math 1.5 'x' 2}}|{{math 7 '/' 2}}|{{math 6 '/' 2}}|{{math 10 '/' 3}}|{{math 7.0 '/' 2}}|{{math 7 '%' 4}}|{{math '0.1' '+' '0.2'}}|{{math '1.50' '-' 1}}|{{math 2147483647 '*' 4}}",
    "{{math 'a' '+' 1}}",
    "{{math 1 '^' 1}}",
    "{{numberFormat 1234.567}}|{{numberFormat 1234.567 'integer'}}|{{numberFormat 0.256 'percent'}}|{{numberFormat 1234.5 'currency' 'en_GB'}}|{{numberFormat 1234.5 '#,##0.00'}}|{{numberFormat 5 '000.#'}}|{{numberFormat 1234.567 maximumFractionDigits=1 groupingUsed=false}}|{{numberFormat 1.239 '0.00' roundingMode='down'}}",
    "{{range 1 3}}|{{array 1 'a' true}}|{{arrayAdd (array 1 2) 3}}|{{arrayAdd (array 1 2) 3 position=0}}|{{arrayAdd (array 1) 3 position='start'}}|{{arrayRemove (array 1 2 3)}}|{{arrayRemove (array 1 2 3) position=1}}",
    "{{arrayJoin ',' (array 1 2)}}|{{arrayJoin '-' 'a' 'b'}}|{{arrayJoin ',' (range 1 2) prefix='[' suffix=']'}}|{{#arrayJoin ';' parameters.list as |n|}}<{{n}}>{{/arrayJoin}}",
    "{{pickRandom 'a'}}|{{pickRandom (array 'b')}}|{{pickRandom 'c' 'c' count=2}}|{{randomInt lower=4 upper=5}}|{{size (randomValue length=7 type='NUMERIC')}}|{{size (randomValue type='UUID')}}|{{size (randomValue)}}",
  ),
  dates: plain(
    "{{date (parseDate '2021-03-04T05:06:07+02:00')}}|{{truncateDate (parseDate '2021-03-04T01:06:07+02:00') 'first hour of day'}}|{{date (parseDate '2021-03-04T05:06:07+02:00') format='HH Z'}}",
    "{{date (parseDate '2021-03-04 05' format='yyyy-MM-dd HH') timezone='Asia/Tokyo'}}|{{date (parseDate '1600000000' format='unix') timezone='Asia/Tokyo'}}",
    "{{date (parseDate '2021-01-31' format='yyyy-MM-dd') offset='1 months' format='yyyyMMdd'}}|{{date (parseDate '20210131' format='yyyyMMdd') offset='+2 hours'}}",
    "{{parseDate '2021-03-04T05:06:07.123' format=\"yyyy-MM-dd'T'HH:mm:ss.SSS\"}}|{{parseDate '2021-03-04T05:06:07Z' format='yyyy-MM-dd'}}",
    `{{date ${date}}}|{{parseDate '2021-03-04T05:06:07Z'}}|{{date ${date} format='epoch'}}|{{date ${date} format='unix'}}|{{date ${date} offset='-3 days'}}|{{date ${date} offset='11 months' timezone='Australia/Sydney'}}`,
    `{{date ${date} format="yyyy-MM-dd'T'HH:mm:ss.SSSZ"}}|{{date ${date} format='EEE EEEE d MMM MMMM yy h:m a D u z XXX'}}|{{date ${date} format='HH z Z X XXX' timezone='America/New_York'}}`,
    "{{parseDate '04/03/2021' format='dd/MM/yyyy'}}|{{parseDate '1600000000' format='unix'}}|{{parseDate '1600000000000' format='epoch'}}|{{parseDate 'Thu, 01 Apr 2021 10:00:00 GMT'}}",
    ...[
      'first minute of hour',
      'first hour of day',
      'first day of month',
      'first day of next month',
      'last day of month',
      'first day of year',
      'first day of next year',
      'last day of year',
    ].map((cut) => `{{date (truncateDate ${date} '${cut}')}}`),
    `{{dateFormat ${date} 'yyyy/MM'}}|{{dateFormat ${date}}}|{{dateFormat ${date} 'full'}}|{{dateFormat ${date} 'long'}}|{{dateFormat ${date} 'short'}}|{{dateFormat ${date} format='dd'}}`,
    "{{size (now format='yyyy-MM')}}|{{gt (now offset='1 years') (now)}}",
  ),
  JSON: [
    ...on(
      { body: SHOP },
      ...JSON_PATHS.map(
        (path) => `{{jsonPath request.body ${path.includes("'") ? `"${path.replaceAll('"', '\\"')}"` : `'${path}'`}}}`,
      ),
      "{{jsonPath request.body '$.missing' default='d'}}|{{jsonPath request.body '$.nothing' default='d'}}|{{jsonPath request.body '$..missing' default='d'}}",
      "{{#each (jsonPath request.body '$.items') as |item|}}{{item.sku}}{{item.tags}}{{jsonPath item '$.price'}};{{/each}}",
      "{{#each (jsonPath request.body '$.owner')}}{{@key}}={{this}};{{/each}}",
      "{{#each (jsonPath request.body '$.items')}}{{this}}{{/each}}",
      "{{eq (jsonPath request.body '$.count') 3}}|{{#if (jsonPath request.body '$.closed')}}y{{else}}n{{/if}}|{{#if (jsonPath request.body '$.none')}}y{{else}}n{{/if}}|{{size (jsonPath request.body '$.tags')}}|{{lookup (jsonPath request.body '$.owner') 'name'}}",
      "{{jsonPath request.body '$.['}}",
      "{{parseJson request.body 'j'}}{{j.owner.name}}|{{j.tags}}|{{j.owner}}|{{j.items.[0].sku}}|{{j.items.1.sku}}|{{toJson j.items.[2]}}|{{toJson j.hollow}}|{{toJson j.name}}|{{toJson none}}|{{toJson j.items}}",
      "{{toJson (jsonPath request.body '$.owner')}}",
    ),
    ...on({ body: 'nope {' }, "{{jsonPath request.body '$.a'}}|{{jsonPath request.body '$.a' default='d'}}"),
    ...plain("{{jsonPath request.body '$.a'}}"),
    ...on(
      { body: '{"id":12345678901234567890,"p":1.50,"w":10.0,"u":"a/é\\"","o":{"u":"a/b","w":10.0}}' },
      "{{jsonPath request.body '$.id'}}|{{jsonPath request.body '$.p'}}|{{jsonPath request.body '$.w'}}|{{jsonPath request.body '$.u'}}|{{jsonPath request.body '$.o'}}|{{jsonPath request.body '$..u'}}",
    ),
    ...plain(
      `{{#parseJson 'j'}}{"a":[1]}{{/parseJson}}{{j.a.0}}|{{lookup (parseJson '{"b":2}') 'b'}}`,
      `{{formatJson '{"a":[1,{"b":2}],"c":{},"d":[]}'}}|{{#formatJson format='compact'}}{ "a": 1 }{{/formatJson}}`,
      `{{jsonMerge '{"a":{"b":1},"l":[1],"n":1}' '{"a":{"c":2},"l":[2],"n":null}'}}|{{#jsonMerge '{"n":1,"m":1}' removeNulls=true}}{"n":null}{{/jsonMerge}}`,
      `{{jsonArrayAdd '[1]' '{"a":2}'}}|{{jsonArrayAdd '[1,2]' '3' maxItems=2}}|{{jsonArrayAdd '[1]' '[2,3]' flatten=true}}|{{#jsonArrayAdd '{"l":[1]}' jsonPath='$.l'}}2{{/jsonArrayAdd}}`,
      `{{jsonRemove '{"a":1,"b":2}' '$.a'}}|{{jsonRemove '[{"i":1},{"i":2},{"i":1}]' '$[?(@.i == 1)]'}}|{{jsonRemove '{"a":1}' '$.z'}}`,
    ),
  ],
  XML: [
    ...on(
      { body: '<o id="7"><i k="a">One &amp; 1</i><i>Two</i><b><c>x</c></b></o>' },
      ...['/o/i/text()', '/o/@id', '/o/i', '/o/b', 'count(//i)', '/o/none', '/o/['].map(
        (path) => `{{xPath request.body '${path}'}}`,
      ),
      "{{#each (xPath request.body '/o/i') as |n|}}{{n.name}}:{{n.text}}:{{n.attributes.k}};{{/each}}",
      '{{formatXml request.body}}',
      "{{#formatXml format='compact'}}<a>\n <b>1</b>\n</a>{{/formatXml}}",
    ),
    ...on(
      { body: '<s:Envelope xmlns:s="urn:s"><s:Body><m:a xmlns:m="urn:m"><m:t>ok</m:t></m:a></s:Body></s:Envelope>' },
      "{{soapXPath request.body '/a/t/text()'}}|{{xPath request.body '//t/text()'}}",
    ),
    ...on({ body: 'x' }, "{{xPath request.body '/a'}}"),
  ],
}

export const templateMapping = (template) => ({
  request: { urlPathTemplate: '/t/{id}/{rest}' },
  response: {
    body: template,
    transformers: ['response-template'],
    transformerParameters: { who: 'me', list: [1, 2], deep: { n: 5 } },
  },
})
