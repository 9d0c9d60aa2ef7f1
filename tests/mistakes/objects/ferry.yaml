openapi: 3.0.3
info:
  #! warning[invalid-structure] put it in quotes
  title: 1984
  version: 1.0.0
  #! warning[invalid-structure] not an email address
  contact: {email: the harbour office}
  #! warning[invalid-structure] must be a URL
  termsOfService: see our site
servers:
  - url: https://{zone}.example.com/v1
    variables:
      #! warning[invalid-structure] is not in its `enum`
      zone: {default: north, enum: [south]}
      #! warning[no-effect] `port` is not in the URL
      port: {default: '443'}
  - url: https://example.com:{port}/v1
    #! warning[invalid-structure] the port `secure` is not a number
    variables: {port: {default: '443', enum: ['443', secure]}}
tags:
  - name: trips
  #! error[invalid-structure] declared twice
  - name: trips
paths:
  #! error[invalid-structure] has a query
  /trips?open=true: {}
  #! warning[no-effect] what follows `#`
  /trips#open: {}
  /ports/{name}:
    #! error[url-variable-unused] `id` is not in
    parameters: [{name: id, in: path, required: true, schema: {}}]
  /trips/{id}:
    parameters: &identified
      - {name: id, in: path, required: true, schema: {type: string}}
    get:
      operationId: getTrip
      #! warning[undefined-name] write `trips`
      tags: [Trips, undeclared]
      security:
        #! warning[undefined-name] did you mean `trips:read`?
        - login: [trips:read, trips_read]
        #! warning[undefined-name] no OAuth scheme
        - key: [admin]
        - openId: [anything]
      parameters:
        - {name: Till, in: header, schema: {}}
        #! error[invalid-structure] case does not count
        - {name: till, in: header, schema: {}}
        - {name: TILL, in: query, schema: {}}
        #! error[invalid-structure] a query parameter cannot have the style `matrix`
        - {name: a, in: query, style: matrix, schema: {}}
        #! error[invalid-structure] `example` and `examples` exclude each other
        - {name: b, in: query, schema: {}, example: 1, examples: {}}
        #! error[invalid-structure] exactly one media type
        - {name: c, in: query, content: {}}
        #! error[invalid-structure] is a schema, but a parameter belongs here
        - $ref: '#/components/schemas/Port'
      responses:
        '200':
          description: Found
          links:
            self: {operationId: getTrip, parameters: {path.id: a}}
            pointed: {operationRef: '#/paths/~1trips~1{id}/get'}
            #! warning[undefined-name] did you mean `getTrip`?
            misspelt: {operationId: getTrips}
            #! warning[undefined-name] no parameter `key`
            keyed: {operationId: getTrip, parameters: {key: a}}
            #! error[unresolved-reference] leads to no operation
            lost: {operationRef: '#/paths/~1trips~1{id}/put'}
            #! error[invalid-structure] either `operationId` or `operationRef`
            empty: {description: Nowhere}
          content:
            #! error[invalid-structure] not a media type
            json: {}
      callbacks:
        late:
          '{$request.query.a}':
            post:
              #! error[invalid-structure] used twice
              operationId: getTrip
              requestBody:
                content:
                  multipart/form-data:
                    schema: {properties: {photo: {}}}
                    #! warning[undefined-name] did you mean `photo`?
                    encoding: {photo: {}, photos: {}}
              responses: {'204': {description: Noted}}
    head:
      parameters:
        #! error[invalid-structure] must be a mapping
        - *identified
      responses: {'204': {description: None}}
  #! warning[url-ambiguous] `/trips/next` matches both
  /{line}/next:
    parameters: [{name: line, in: path, required: true, schema: {type: string}}]
    get: {responses: {'204': {description: None}}}
  /{number}/last:
    parameters: [{name: number, in: path, required: true, schema: {type: integer}}]
    get: {responses: {'204': {description: None}}}
components:
  schemas:
    Port: {type: string}
    #! error[invalid-structure] not a valid component name
    Port[]: {type: string}
    #! error[invalid-structure] is a string, but a schema belongs here
    Title: {$ref: '#/info/version'}
  parameters:
    #! error[invalid-structure] is not required
    Unused: {name: id, in: path, schema: {}}
  examples:
    #! error[invalid-structure] exclude each other
    Both: {value: 1, externalValue: one.json}
    #! warning[no-effect] neither `value` nor `externalValue`
    Neither: {summary: Nothing}
  securitySchemes:
    #! warning[no-effect] `scheme` has no effect in this apiKey scheme
    key: {type: apiKey, name: key, in: header, scheme: bearer}
    #! error[invalid-structure] this http scheme lacks `scheme`
    web: {type: http}
    openId: {type: openIdConnect, openIdConnectUrl: 'https://example.com/'}
    login:
      type: oauth2
      flows:
        #! error[invalid-structure] this implicit flow lacks `authorizationUrl`
        implicit: {scopes: {}}
        password: {tokenUrl: '{root}/token', scopes: {'trips:read': Read}}
