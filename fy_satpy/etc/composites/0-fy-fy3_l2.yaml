!!python/object/apply:fy_satpy.core.recipes.stacked [FY-level2, Custom-fy3_l2]
