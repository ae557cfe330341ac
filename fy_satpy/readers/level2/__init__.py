"""FY-3 Level 2 and 3 products, on an orbit or on a latitude/longitude grid."""
