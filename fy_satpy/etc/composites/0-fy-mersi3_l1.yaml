!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-mersi-3, Custom-mersi3_l1]
