openapi: 3.2.0
info:
  title: Ferry
  version: 1.0.0
  #! error[invalid-structure] `url` and `identifier` exclude each other
  license: {name: MIT, identifier: MIT, url: 'https://example.com/'}
servers:
  #! error[invalid-structure] cannot have `?` or `#`
  - url: https://example.com/v1?key=1
tags:
  #! error[invalid-structure] its own ancestor
  - {name: trips, parent: trips}
  #! error[invalid-structure] the parent tag `sea` is not declared
  - {name: ports, parent: sea}
paths:
  /trips:
    parameters:
      - {name: all, in: querystring, content: {text/plain: {}}}
      #! error[invalid-structure] is the whole query
      - {name: page, in: query, schema: {}}
    additionalOperations:
      #! error[invalid-structure] has a field of its own
      GET: {responses: {'204': {description: None}}}
components:
  schemas:
    Vehicle:
      properties: {kind: {type: string}}
      #! error[invalid-structure] no `defaultMapping`
      discriminator: {propertyName: kind}
