openapi: 3.0.3
info: {title: Ferry, version: 1.0.0}
paths: {}
components:
  schemas:
    # Values
    #! error[invalid-structure] the default `"yes"` does not fit
    Flag: {type: boolean, default: 'yes'}
    #! warning[schema-contradiction] the default `null` does not fit
    Unset: {type: string, default: null}
    MayBeUnset: {type: string, nullable: true, default: null}
    #! warning[schema-contradiction] the default `0` does not fit
    Seats: {type: integer, minimum: 1, default: 0}
    #! warning[schema-contradiction] `1` and `true` in `enum` are not of type string
    Deck: {type: string, enum: [upper, 1, true]}
    #! warning[schema-contradiction] move `enum` into `items`
    Decks: {type: array, items: {type: string}, enum: [upper]}
    #! warning[schema-contradiction] `lower` in `enum` does not fit
    ShortDeck: {type: string, maxLength: 3, enum: [top, lower]}
    #! warning[no-effect] `top` stands twice
    TwiceDeck: {enum: [top, '1', 1, top]}
    #! error[invalid-structure] `enum` is empty
    NoDeck: {enum: []}
    Weight: {type: number, enum: [1, 1.5]}

    # Bounds
    #! warning[schema-contradiction] `minItems` 3 is above `maxItems` 2
    Legs: {type: array, items: {}, minItems: 3, maxItems: 2}
    #! warning[schema-contradiction] no integer meets both
    Between: {type: integer, minimum: 1.2, maximum: 1.8}
    #! warning[schema-contradiction] no number meets both
    Open: {type: number, minimum: 1, maximum: 1, exclusiveMaximum: true}
    #! warning[schema-contradiction] no multiple
    Tens: {type: integer, minimum: 1, maximum: 9, multipleOf: 10}
    Exactly: {type: number, minimum: 1, maximum: 1}
    Narrow: {type: number, minimum: 0, maximum: 0.001, exclusiveMinimum: true, exclusiveMaximum: true}
    #! error[invalid-structure] above zero
    Step: {type: number, multipleOf: -2}
    #! warning[schema-contradiction] no text of an allowed length
    Code: {type: string, pattern: '^[A-Z]{5}$', maxLength: 4}
    LongCode: {type: string, pattern: '^[A-Z]{5}$', maxLength: 5}

    # Typos
    #! error[invalid-structure] did you mean `string`?
    Name: {type: String}
    #! error[invalid-structure] did you mean `integer`?
    Count: {type: int}
    #! warning[pattern-mistyped] write `^\d{2,3}$`
    Berth: {type: string, pattern: '^\d{2-3}$'}
    #! warning[pattern-mistyped] the slashes
    Slashed: {type: string, pattern: '/^a+$/'}
    #! error[invalid-structure] runs backwards
    Backwards: {type: string, pattern: '[9-0]'}

    # Keywords without effect
    #! warning[no-effect] did you mean `maxLength`?
    Note: {type: string, maxItems: 9}
    #! warning[no-effect] `properties` has no effect on the type array
    Rows: {type: array, items: {}, properties: {}}
    #! warning[no-effect] without a `type`
    Optional: {allOf: [{$ref: '#/components/schemas/Weight'}], nullable: true}
    #! warning[no-effect] does not list `null`
    Side: {type: string, nullable: true, enum: [port]}
    NullSide: {type: string, nullable: true, enum: [port, null]}
    #! warning[no-effect] without `minimum`
    Positive: {type: number, exclusiveMinimum: true}
    #! warning[no-effect] the format `date` is for strings
    Day: {type: integer, format: date}
    BigId: {type: string, format: int64}

    # Required names
    Trip:
      type: object
      properties: {from: {type: string}, harbour: {type: string}, crew: {properties: {name: {}}}}
      required:
        - from
        #! warning[undefined-name] did you mean `harbour`?
        - harbor
        #! error[invalid-structure] `from` stands twice
        - from
      oneOf: [{required: [crew]}, {not: {required: [retired]}}]
    Cruise:
      allOf:
        - $ref: '#/components/schemas/Trip'
        - required: [crew]
          properties: {crew: {properties: {rank: {}}, required: [name]}}
    FreeForm: {type: object, required: [id]}
    #! warning[invalid-structure] may not be empty
    Nothing: {type: object, required: []}
    Closed: {type: object, properties: {id: {type: string}}, additionalProperties: false}
    #! warning[schema-contradiction] `id` is required, but `additionalProperties: false`
    Sealed: {type: object, required: [id], additionalProperties: false}
    #! warning[schema-contradiction] 2 properties are required
    Small: {type: object, required: [a, b], maxProperties: 1}
    #! error[invalid-structure] both `readOnly` and `writeOnly`
    Secret: {type: string, readOnly: true, writeOnly: true}
    #! warning[schema-contradiction] `not` rules out
    Denied: {type: object, required: [a, b], not: {required: [a]}}
    Paired: {type: object, required: [a], not: {required: [a, b]}}
    Loop:
      type: object
      #! warning[schema-contradiction] requires itself
      required: [next]
      properties: {next: {$ref: '#/components/schemas/Loop'}}
    Chain: {type: object, properties: {next: {$ref: '#/components/schemas/Chain'}}}

    # Compositions
    Mixed:
      allOf:
        - $ref: '#/components/schemas/Closed'
        #! warning[schema-contradiction] no value is both of type string and of type object
        - type: string
    InheritsMixed: {allOf: [{$ref: '#/components/schemas/Mixed'}, {description: Not again}]}
    Overridden:
      allOf:
        - $ref: '#/components/schemas/Closed'
        #! warning[schema-contradiction] `id` is defined twice
        - properties: {id: {type: integer}}
    Extended:
      allOf:
        - $ref: '#/components/schemas/Closed'
        #! warning[schema-contradiction] `more` can never be present
        - properties: {more: {type: integer}}
    #! warning[schema-contradiction] none in common
    Neither: {allOf: [{enum: [a]}, {enum: [b]}]}
    Whole: {allOf: [{type: number}, {type: integer}]}
    #! warning[schema-contradiction] includes itself
    Itself: {allOf: [{$ref: '#/components/schemas/Itself'}]}
    #! warning[schema-contradiction] has this branch twice
    Twins: {oneOf: [{type: string}, {type: string}]}
    #! warning[schema-contradiction] this branch never applies
    Either: {type: object, anyOf: [{type: string}, {required: [a]}]}
    #! warning[schema-contradiction] fits another too
    OpenDeck: {oneOf: [{type: string, enum: [upper]}, {type: string, description: Later ones}]}
    AnyDeck: {anyOf: [{type: string, enum: [upper]}, {type: string}]}
    #! warning[schema-contradiction] fits another too
    Amount: {oneOf: [{type: number}, {type: integer}]}
    #! warning[schema-contradiction] fits another too
    Blank: {oneOf: [{}, {required: [a]}]}
    #! warning[schema-contradiction] `"b"` fits two branches
    Letters: {oneOf: [{enum: [a, b]}, {type: string, enum: [b, c]}]}
    #! warning[schema-contradiction] `null` fits two branches
    Nulls: {oneOf: [{type: string, nullable: true}, {type: integer, nullable: true}]}
    Apart: {oneOf: [{type: string, nullable: true}, {type: integer}, {type: array, items: {}}]}
    #! warning[schema-contradiction] `bb` in `enum` does not fit
    Narrowed: {oneOf: [{enum: [a, bb], maxLength: 1}, {enum: [bb]}]}

    # Sizes
    #! warning[schema-contradiction] no `uuid` meets `maxLength` 32
    Key: {type: string, format: uuid, maxLength: 32}
    FullKey: {type: string, format: uuid, minLength: 36, maxLength: 36}
    #! warning[schema-contradiction] no `int32` meets `minimum`
    Huge: {type: integer, format: int32, minimum: 3000000000}
    #! warning[schema-contradiction] only 2 can differ
    Flags: {type: array, items: {type: boolean}, uniqueItems: true, minItems: 3}
    BothFlags: {type: array, items: {type: boolean}, uniqueItems: true, minItems: 2}
    #! warning[schema-contradiction] `minProperties` is 2, but the schema allows only 1
    Lone: {properties: {a: {}}, additionalProperties: false, minProperties: 2}

    # Discriminators
    Car: {type: object, properties: {kind: {type: string}}}
    Bike: {type: object, properties: {kind: {type: string}}}
    Van: {allOf: [{$ref: '#/components/schemas/Car'}]}
    Vehicle:
      oneOf: [{$ref: '#/components/schemas/Car'}, {$ref: '#/components/schemas/Bike'}]
      discriminator:
        propertyName: kind
        mapping:
          car: Car
          van: '#/components/schemas/Van'
          #! error[unresolved-reference] did you mean `Bike`?
          bike: Bikes
          #! warning[schema-contradiction] not one of the alternatives
          trip: Trip
    Cargo:
      oneOf: [{$ref: '#/components/schemas/Car'}, {$ref: '#/components/schemas/Closed'}]
      #! warning[undefined-name] `kind` is not defined in `Closed`
      discriminator: {propertyName: kind}

    # An enumeration against the other parts
    #! warning[schema-contradiction] no value in `enum` fits the other part
    Short: {allOf: [{type: string, enum: [a, b]}, {minLength: 2}]}
    HeirOfShort: {allOf: [{$ref: '#/components/schemas/Short'}]}
    Some: {allOf: [{type: string, enum: [a, bb]}, {minLength: 2}]}
    #! warning[schema-contradiction] `not` rules out what `enum` asks for
    Excluded: {enum: [a], not: {enum: [a, b]}}
    Remaining: {enum: [a, c], not: {enum: [a, b]}}
    #! warning[schema-contradiction] `maximum` 7 (exclusive)
    Seven: {minimum: 7, maximum: 7, exclusiveMaximum: true}

    # Formats
    #! warning[no-effect] write `date-time`
    Departure: {type: string, format: datetime}
    #! warning[no-effect] `double` is for numbers
    Knots: {type: string, format: double}
    Ticket: {type: string, format: int64}

    # Habits from other versions
    #! error[invalid-structure] with `nullable: true` for null
    OtherBerth: {type: [string, 'null']}
    #! error[invalid-structure] write the bound as `minimum`
    Draught: {type: number, exclusiveMinimum: 0}
    #! error[invalid-structure] in `required` of its object
    Crew: {properties: {master: {type: string, required: true}}}
    #! warning[invalid-structure] move to OpenAPI 3.1
    Pair: {prefixItems: [{}]}
