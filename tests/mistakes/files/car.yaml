# Only the mapping of a discriminator leads here.
#! warning[schema-contradiction] `minLength` 9 is above
properties: {plate: {type: string, minLength: 9, maxLength: 1}}
