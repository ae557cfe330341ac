!!python/object/apply:fy_satpy.core.recipes.stacked [Custom-fy4_l2]
