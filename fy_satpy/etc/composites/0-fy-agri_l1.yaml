!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-agri, Custom-agri_l1]
