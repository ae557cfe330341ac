!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-mersi-2, Custom-mersi2_l1]
