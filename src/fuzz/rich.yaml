openapi: 3.1.0
info: {title: Rich, version: 1.0.0}
servers: [{url: '{root}/rich/v1', variables: {root: {default: 'https://example.com'}}}]
security: [{key: []}]
paths:
  /tops/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      parameters: [{name: q, in: query, explode: false, schema: {type: array, items: {enum: [a, b]}, uniqueItems: true}}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Top'}}}}
      callbacks:
        done: {'{$request.body#/url}': {$ref: '#/paths/~1tops~1{id}'}}
      responses:
        '200':
          description: Done
          headers: {Location: {required: true, schema: {type: string}}}
          content: {application/json: {schema: {$ref: '#/components/schemas/Pet'}, example: {kind: cat}}}
components:
  securitySchemes:
    key: {type: apiKey, name: key, in: header}
  schemas:
    Top:
      type: object
      required: [a]
      minProperties: 1
      additionalProperties: false
      patternProperties: {'^x-': {type: integer, minimum: 1, exclusiveMaximum: 9, multipleOf: 2}}
      dependentRequired: {b: [c]}
      oneOf: [{required: [b]}, {not: {required: [c]}}]
      properties:
        a: {type: [string, 'null'], pattern: '^[a-f]+$', minLength: 2, maxLength: 8, default: ab}
        b: {anyOf: [{type: string, enum: [x, y]}, {type: string}], readOnly: true}
        c: {type: array, prefixItems: [{const: 1}], items: {$ref: '#/components/schemas/Top'}, minItems: 1, maxItems: 3, contains: {type: integer}}
        d: {$ref: '#/components/schemas/Pet'}
    Pet:
      oneOf: [{$ref: '#/components/schemas/Cat'}, {$ref: '#/components/schemas/Dog'}]
      discriminator: {propertyName: kind, mapping: {cat: '#/components/schemas/Cat'}}
    Cat:
      allOf: [{$ref: '#/components/schemas/Named'}, {properties: {kind: {const: cat}}, not: {properties: {name: {const: rex}}}}]
    Dog:
      allOf: [{$ref: '#/components/schemas/Named'}]
      if: {required: [name]}
      then: {properties: {kind: {enum: [dog]}}}
      else: {maxProperties: 2}
      dependentSchemas: {name: {required: [kind]}}
      unevaluatedProperties: false
    Named: {type: object, required: [kind], propertyNames: {maxLength: 6}, properties: {kind: {type: string}, name: {type: string, format: date}}}
