swagger: '2.0'
info: {title: Ferry, version: 1.0.0}
#! error[invalid-structure] a name or an address alone
host: https://example.com
#! error[invalid-structure] must start with a slash
basePath: ferry/v1
#! error[invalid-structure] but is `ftp`
schemes: [https, ftp]
#! warning[no-effect] stands twice
consumes: [application/json, application/json]
securityDefinitions:
  #! error[invalid-structure] lacks `tokenUrl`
  login: {type: oauth2, flow: password, scopes: {read: Read}}
  #! error[invalid-structure] lacks `scopes`
  staff: {type: oauth2, flow: password, tokenUrl: 'https://example.com/'}
#! warning[undefined-name] the scope `write`
security: [{login: [read, write]}]
paths:
  /trips:
    parameters: [{name: shared, in: body, schema: {}}]
    put:
      parameters:
        - {name: shared, in: body, schema: {}}
        #! error[invalid-structure] more than one body
        - {name: other, in: body, schema: {}}
        #! error[invalid-structure] cannot have the type `file`
        - {name: photo, in: query, type: file}
        #! error[invalid-structure] cannot have the format `multi`
        - {name: Tags, in: header, type: array, items: {type: string}, collectionFormat: multi}
        #! error[invalid-structure] the default `"one"` does not fit
        - {name: page, in: query, required: false, type: integer, default: one}
      responses:
        #! error[invalid-structure] no ranges
        4XX: {description: Refused}
        '200':
          description: Stored
          #! error[invalid-structure] this header lacks `type`
          headers: {Rate: {description: Left}}
    patch:
      #! error[invalid-structure] both a body and form fields
      parameters: [{name: port, in: formData, type: string}]
      responses: {'204': {description: Stored}}
  /photos:
    put:
      #! error[invalid-structure] consumes no form
      parameters: [{name: photo, in: formData, type: file}]
      responses: {'204': {description: Stored}}
    patch:
      consumes: [multipart/form-data]
      parameters: [{name: photo, in: formData, type: file}]
      responses: {'204': {description: Stored}}
definitions:
  #! error[invalid-structure] `kind` is not required
  Vehicle: {discriminator: kind, properties: {kind: {type: string}}}
  Cargo: {discriminator: kind, properties: {kind: {type: string}}, required: [kind]}
