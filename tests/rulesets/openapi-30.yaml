openapi: 3.0.3
info:
  title: "eval( <script>"
  version: '1'
  description: ''
  contact:
    name: x
  license:
    name: MIT
servers:
  - url: https://example.com/
  - url: /
  - url: https://{a}.ferry.example:{port}/{undef}
    variables:
      a:
        default: q
        enum: [x, y]
      port:
        default: 'not a port'
      unused:
        default: z
  - url: '{root}/v1'
    variables:
      root:
        enum: [a]
  - url: 'https://{h}/v1'
    variables:
      h:
        default: ok
        enum:
          - ok
          - 'a b'
  - url: '{root}/v1'
    variables:
      root:
        default: nothing
  - url: 'https://ferry.example/{v}'
security:
  - nope: []
  - oauth:
      - read
      - missing
tags:
  - name: b
  - name: a
    description: x
  - name: b
paths:
  /a/{id}/:
    servers:
      - url: https://example.com/{x}/
    parameters:
      - name: id
        in: path
        schema: {type: string}
      - name: id
        in: path
        required: true
        schema: {type: string}
    get:
      operationId: a b
      tags:
        - a
        - zz
      security:
        - nope: []
        - oauth:
            - missing
        - key:
            - scope
        - oidc:
            - any
      parameters:
        - name: q
          in: query
          schema: {type: integer}
          example: x
        - name: q
          in: query
          schema: {type: array}
          examples:
            one:
              value: 1
              externalValue: http://x
            two:
              summary: none
            three:
              externalValue: http://x
        - name: other
          in: path
          required: true
          schema: {type: string}
        - $ref: '#/components/parameters/P'
        - $ref: '#/components/parameters/P'
      responses:
        '400':
          description: x
          headers:
            H:
              schema: {type: integer}
              example: x
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Cyc'
                description: sib
              example: {n: x}
    put:
      operationId: a b
      tags: []
      callbacks:
        c:
          '{$url}':
            post:
              parameters:
                - {name: z, in: query, schema: {type: string}}
              callbacks:
                d: {}
              responses: {}
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RW'
            example: {}
      responses:
        2XX:
          description: x
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RW'
              example: {}
          links:
            l:
              server:
                url: 'http://{q}'
  /a/{name}/:
    get:
      responses:
        '302': {description: x}
  /b/{}/{x}/{x}?y=1:
    post:
      tags: [a]
      responses:
        default: {description: x}
    delete: {}
  /c/{u}/{v}: {}
  /d/{;m}/{n*}:
    get:
      responses: {'200': {description: x}}
components:
  securitySchemes:
    key: {type: apiKey, in: header, name: k}
    oidc: {type: openIdConnect, openIdConnectUrl: 'https://ferry.example'}
    oauth:
      type: oauth2
      flows:
        implicit:
          authorizationUrl: https://ferry.example
          scopes: {read: r}
  parameters:
    P: {name: p, in: query, schema: {type: string}}
    Unused: {name: u, in: query, schema: {type: string, default: 1}}
  examples:
    E: {summary: x}
  headers:
    H: {schema: {type: string, example: 1}}
  schemas:
    Cyc:
      type: object
      example: {n: x}
      properties:
        n: {type: integer}
        next: {$ref: '#/components/schemas/Cyc'}
    Self:
      properties:
        next: {$ref: '#/components/schemas/Self'}
    RW:
      type: object
      required: [r, w]
      example: {}
      properties:
        r: {type: string, readOnly: true}
        w: {type: string, writeOnly: true}
    En:
      type: integer
      enum:
        - 1
        - x
        - 1
        - null
        - 1.5
    En2:
      type: string
      nullable: true
      enum: [a, null]
      example: null
    Ex:
      type: object
      properties:
        a: {type: string, format: date-time, example: '2020-01-01T00:00:00'}
        a2: {type: string, format: date-time, example: '2020-01-01 00:00:00Z'}
        b: {type: string, format: uri, example: 'a/b'}
        c: {type: integer, format: int32, example: 3000000000}
        d: {type: string, format: byte, example: 'a'}
        e: {type: string, format: email, example: 'a@b'}
        f: {type: string, format: uuid, default: 'x'}
        g: {type: number, minimum: 1, exclusiveMinimum: true, example: 1}
        h: {type: string, pattern: '^\-[', example: 'a'}
        h2: {type: string, pattern: '^a\-b\_$', example: 'a-b_'}
        i: {nullable: true, example: 1}
        j: {minLength: 3, example: 'a'}
        k: {description: x, example: 1, allOf: [{type: string}]}
        l: {enum: [a], default: b}
        m: {type: strin, example: 1}
        n: {type: string, required: true, example: a}
        o: {type: string, format: duration, example: 'x'}
        p: {type: string, nullable: true, enum: [a], example: null}
        q: {type: string, examples: [1]}
        r: {format: uuid, example: x}
        example: {type: string}
        type: {type: array}
        s: {type: object, example: {type: array, enum: [1, 1], $ref: 1}}
        t: {type: object, discriminator: {propertyName: k}, oneOf: [{}], example: {k: 1}}
        u: {type: string, id: foo, example: a}
        v: {type: array, items: {type: string}, example: [1, 2]}
        w: {type: object, additionalProperties: false, example: {a: 1, b: 2}}
        x: {type: string, x-example: 1}
      additionalProperties: {type: string, example: 1}
    Not:
      not: {type: string, example: 1}
x-ext:
  description: eval(
  schema: {type: string, example: 1}
