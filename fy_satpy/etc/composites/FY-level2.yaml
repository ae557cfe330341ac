# For fy3_l2. Surface reflectance has had the corrections for sun and air already.
sensor_name: FY-level2
composite_identification_keys:
  name: {required: true}
  resolution: {transitive: false}

modifiers:
  sunz_corrected:
    modifier: !!python/name:fy_satpy.imagery.sunlight.AlreadyCorrected
  rayleigh_corrected:
    modifier: !!python/name:fy_satpy.imagery.sunlight.AlreadyCorrected

composites:
  true_color:
    compositor: !!python/name:fy_satpy.imagery.colour.TrueColour
    prerequisites:
      - {name: "3"}
      - {name: "2"}
      - {name: "1"}
    standard_name: true_color
  natural_color:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - {name: "6"}
      - {name: "4"}
      - {name: "3"}
    standard_name: natural_color
  ndvi:
    compositor: !!python/name:fy_satpy.imagery.colour.NormalisedDifference
    prerequisites:
      - {name: "4"}
      - {name: "3"}
    standard_name: normalized_difference_vegetation_index
    units: "1"
    is_quantity: true
