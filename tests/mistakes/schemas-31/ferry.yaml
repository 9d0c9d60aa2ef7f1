openapi: 3.1.0
info: {title: Ferry, version: 1.0.0}
components:
  parameters:
    Page: {name: page, in: query, schema: {type: integer}}
    #! warning[ref-siblings] `required` beside `$ref` is ignored
    NeededPage: {$ref: '#/components/parameters/Page', description: Fine, required: true}
  schemas:
    #! warning[no-effect] did you mean `minLength`?
    Name: {type: string, minLenght: 1, x-own: 1}
    #! warning[no-effect] add `'null'` to `type`
    Note: {type: string, nullable: true}
    #! warning[no-effect] write `prefixItems`
    Pair: {type: array, additionalItems: false}
    #! warning[no-effect] check its indentation
    Trip: {type: object, properties: {}, harbour: {type: string}}
    #! warning[no-effect] `then` has no effect without `if`
    Rule: {then: {type: string}}
    #! warning[no-effect] only the stricter
    Price: {type: number, minimum: 0, exclusiveMinimum: 0}
    #! warning[schema-contradiction] `const` does not fit
    One: {type: string, const: 1}
    #! warning[schema-contradiction] the default `1` does not fit
    Deck: {type: [string, 'null'], default: 1}
    #! warning[schema-contradiction] `enum` is empty
    None: {enum: []}
    #! warning[schema-contradiction] its schema is `false`
    Banned: {required: [a], properties: {a: false}}
    #! warning[schema-contradiction] no value is both
    Beside: {$ref: '#/components/schemas/Name', type: integer}
    #! error[invalid-structure] `string` stands twice in `type`
    Twice: {type: [string, string]}
    #! error[invalid-structure] `a` in `dependentRequired` must be a list
    Needs: {dependentRequired: {a: b}}
    #! error[invalid-structure] not the name of an anchor
    Anchored: {$anchor: '#top'}
    #! error[unresolved-reference] `#gone` leads nowhere
    Dynamic: {$dynamicRef: '#gone'}
    #! error[invalid-structure] not a regular expression
    Keyed: {patternProperties: {'*': {}}}
    #! warning[undefined-name] did you mean `harbour`?
    Berth: {properties: {berth: {}, harbour: {}}, dependentRequired: {berth: [harbor]}}
    #! warning[schema-contradiction] `minItems` is 2, but the schema allows only 1
    Route: {prefixItems: [{type: string}], items: false, minItems: 2}
    #! warning[schema-contradiction] `1` fits two branches
    Class: {oneOf: [{const: 1, title: First}, {const: 1.0, title: Second}]}
    #! warning[schema-contradiction] `Name` is required, but `propertyNames`
    Lower: {required: [id, Name], propertyNames: {pattern: '^[a-z]+$'}}
    Older:
      $schema: http://json-schema.org/draft-04/schema#
      properties:
        depth: {minimum: 0, exclusiveMinimum: true}
        #! warning[schema-contradiction] the default `[1]` does not fit
        pair: {items: [{type: string}], additionalItems: false, default: [1]}
      dependencies: {depth: [pair]}
    Foreign: {$schema: 'https://example.com/dialect', ownKeyword: 1}
    Anything: {type: array}
    #! warning[schema-contradiction] no item can fit `contains`
    Names: {items: {type: string}, contains: {type: integer}}
    MaybeNames: {items: {type: string}, contains: {type: integer}, minContains: 0}
    #! warning[schema-contradiction] `const` does not fit
    Pinned: {const: a, enum: [b]}
    #! warning[invalid-structure] may not have a fragment
    Named: {$id: 'https://example.com/named#part'}
